package dev.furrow.engine.bind;

import static java.util.stream.Collectors.toSet;

import dev.furrow.api.TableFunction;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.plan.Relation;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What names mean at some point of a statement.
 *
 * @param variables a procedure's tables, by their names in lower case
 * @param assignedInLoop the names that the loops around assign, now or later
 * @param callers the functions whose bodies this lies in
 * @param depth how many loops of the same routine this lies in
 * @param repeated whether it lies in any loop
 * @param views those that have been bound in the same routine and loop
 */
record Scope(
    Map<String, Relation> variables,
    Set<String> assignedInLoop,
    Map<String, TableFunction> helpers,
    List<String> callers,
    int depth,
    boolean repeated,
    Map<CallViews.View, Relation> views) {
  static Scope ofStatement() {
    return new Scope(Map.of(), Set.of(), Map.of(), List.of(), 0, false, new HashMap<>());
  }

  /** A view sees no variables. */
  Scope ofView() {
    return new Scope(Map.of(), Set.of(), Map.of(), callers, depth, repeated, views);
  }

  /** For a body that becomes part of its caller's plan. */
  Scope ofBody(String function, List<TableFunction> ownHelpers) {
    return new Scope(
        new LinkedHashMap<>(),
        Set.of(),
        FunctionCatalog.byName(ownHelpers),
        Stream.concat(callers.stream(), Stream.of(function)).toList(),
        depth,
        repeated,
        views);
  }

  /** The same, as a plan of its own. */
  Scope closed() {
    return new Scope(variables, assignedInLoop, helpers, callers, 0, repeated, new HashMap<>());
  }

  Scope ofLoop(Set<String> assigned) {
    return new Scope(
        new LinkedHashMap<>(variables),
        Stream.concat(assignedInLoop.stream(), assigned.stream()).collect(toSet()),
        helpers,
        callers,
        depth + 1,
        true,
        new HashMap<>());
  }

  void assign(String name, Relation relation) {
    variables.put(name.toLowerCase(Locale.ROOT), relation);
  }

  /** A variable's name in EXPLAIN. */
  String qualified(String variable) {
    return callers.get(callers.size() - 1) + "." + variable;
  }
}
