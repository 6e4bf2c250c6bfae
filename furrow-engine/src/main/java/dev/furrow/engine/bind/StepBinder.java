package dev.furrow.engine.bind;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.Fields;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.BodyText;
import dev.furrow.engine.parse.Fragment;
import dev.furrow.engine.parse.QueryText;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Binds a body's statements into one graph. A variable is only a name for a relation. */
record StepBinder(Binder binder, Environment environment) {
  private static final long DEFAULT_CAP = 1000;

  void bind(List<BodyText.Step> steps) {
    for (BodyText.Step step : steps) {
      try {
        if (step instanceof BodyText.Assign assign) {
          binder.scope().assign(assign.name().name(), query(assign.name().name(), assign.query()));
        } else if (step instanceof BodyText.Invoke invoke) {
          binder.invoke(invoke.invocation()).forEach(binder.scope()::assign);
        } else {
          loop((BodyText.Repeat) step);
        }
      } catch (FurrowException e) {
        throw e.orAt(step.place());
      }
    }
  }

  private Relation query(String name, QueryText query) {
    return binder.query(binder.scope().qualified(name), query.parse(this::hoisted), List.of());
  }

  /** Makes a variable of a subquery that the loop does not change, so that it is computed once. */
  private Optional<String> hoisted(SqlText subquery) {
    Scope scope = binder.scope();
    if (scope.depth() == 0 || !environment.switches().optimize()) {
      return Optional.empty();
    }
    Tokens tokens = subquery.tokens();
    boolean changes =
        scope.variables().entrySet().stream()
            .anyMatch(
                variable ->
                    variable.getValue().depth() == scope.depth()
                        && tokens.tables().count(variable.getKey()) > 0);
    // Its order may matter to its reader, and USER binds even where it meant an outer column.

    if (changes
        || !tokens.holdsAny("FROM")
        || tokens.holdsAny("ORDER", "PIVOT", "USER")
        || environment.state().isVolatile(tokens.names())) {
      return Optional.empty();
    }
    try {
      String name = "furrow_invariant_" + binder.nextId();
      scope.assign(
          name,
          binder.query(scope.qualified("subquery"), new Fragment(subquery, List.of()), List.of()));
      return Optional.of(name);
    } catch (FurrowException correlated) {
      return Optional.empty();
    }
  }

  private void loop(BodyText.Repeat repeat) {
    Scope outer = binder.scope();

    Map<String, Token> assigned = new LinkedHashMap<>();
    findAssigned(repeat.steps(), assigned);
    Scope inner = outer.ofLoop(assigned.keySet());
    Map<String, Relation.Variable> variables = new LinkedHashMap<>();
    outer
        .variables()
        .forEach(
            (name, initial) -> {
              if (assigned.containsKey(name)) {
                variables.put(
                    name,
                    new Relation.Variable(
                        binder.nextId(), inner.depth(), name, From.of(initial), initial.fields()));
              }
            });
    variables.forEach(inner::assign);
    int volatileBefore = binder.volatileSteps();
    Relation condition =
        binder.in(
            inner,
            () -> {
              bind(repeat.steps());
              return condition(repeat);
            });
    List<String> names = List.copyOf(assigned.keySet());
    List<Relation> results =
        names.stream().map(name -> requireNonNull(inner.variables().get(name))).toList();
    Map<Integer, Node> read =
        reachable(Stream.concat(results.stream(), Stream.of(condition)), inner.depth());
    List<Node.Carried> carried = new ArrayList<>();
    variables.forEach(
        (name, variable) -> {
          Relation next = results.get(names.indexOf(name));
          checkSameSchema(requireNonNull(assigned.get(name)), variable.fields(), next.fields());
          if (read.containsKey(variable.id())) {
            carried.add(new Node.Carried(variable, variable.like().bare().orElseThrow(), next));
          }
        });
    Stream<Node> outside =
        Stream.concat(
            read.values().stream().filter(node -> node.depth() < inner.depth()),
            carried.stream().map(Node.Carried::initial));
    var loop =
        new Node.Loop(
            binder.nextId(),
            binder.depth(outside, binder.volatileSteps() > volatileBefore),
            inner.depth(),
            carried,
            condition,
            results,
            cap(repeat));
    for (int i = 0; i < names.size(); i++) {
      outer.assign(
          names.get(i),
          new Relation.Result(binder.nextId(), names.get(i), loop, i, results.get(i).fields()));
    }
  }

  /** The last place at which each name is assigned. */
  private void findAssigned(List<BodyText.Step> steps, Map<String, Token> found) {
    for (BodyText.Step step : steps) {
      if (step instanceof BodyText.Repeat repeat) {
        findAssigned(repeat.steps(), found);
      } else {
        List<Token> names =
            step instanceof BodyText.Assign assign
                ? List.of(assign.name())
                : binder.resolve(((BodyText.Invoke) step).invocation()).outputs();
        names.forEach(name -> found.put(name.name().toLowerCase(Locale.ROOT), name));
      }
    }
  }

  private Relation condition(BodyText.Repeat repeat) {
    Relation condition = query("WHILE", repeat.condition());
    if (condition.fields().size() != 1
        || condition.fields().get(0).type().kind() != SqlType.Kind.BOOLEAN) {
      throw repeat
          .keyword()
          .error(
              "WHILE needs a query of one BOOLEAN, and this gives "
                  + Fields.describe(condition.fields()));
    }
    return condition;
  }

  /** The nodes of a round, and those just outside it. */
  private static Map<Integer, Node> reachable(Stream<Relation> roots, int depth) {
    Map<Integer, Node> found = new HashMap<>();
    for (Deque<Node> left = new ArrayDeque<>(roots.toList()); !left.isEmpty(); ) {
      Node node = left.pop();
      if (found.put(node.id(), node) == null && node.depth() >= depth) {
        left.addAll(node.reads());
      }
    }
    return found;
  }

  private static void checkSameSchema(Token name, List<Field> before, List<Field> after) {
    if (before.size() != after.size()
        || IntStream.range(0, before.size())
            .anyMatch(
                i ->
                    !before.get(i).name().equalsIgnoreCase(after.get(i).name())
                        || !before.get(i).type().equals(after.get(i).type()))) {
      throw name.error(
          "the loop variable %s changes its schema from %s to %s; give its columns the same names and types before the loop and in it"
              .formatted(name.name(), Fields.describe(before), Fields.describe(after)));
    }
  }

  private Node.Cap cap(BodyText.Repeat repeat) {
    long rounds =
        repeat
            .cap()
            .map(
                cap -> {
                  String text =
                      Arguments.constant("MAX ITERATIONS", cap, binder.scope(), environment).text();
                  if (!text.matches("[1-9]\\d{0,17}")) {
                    throw cap.first()
                        .error("MAX ITERATIONS needs a whole number from 1 up, not " + text);
                  }
                  return Long.parseLong(text);
                })
            .orElse(DEFAULT_CAP);
    return new Node.Cap(rounds, repeat.keyword().place());
  }
}
