package dev.furrow.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import java.io.File;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * SQL with all of Furrow's tables that it reads. Each hole of the text has a relation's id.
 *
 * @param schema where its names are looked up first, or empty
 */
public record Body(
    SqlText text, Map<Integer, Relation> tables, Map<View, Relation> views, String schema) {

  public Body withText(SqlText other) {
    return new Body(other, tables, views, schema);
  }

  public List<Relation> sources() {
    return Stream.concat(tables.values().stream(), views.values().stream()).toList();
  }

  public Relation table(int id) {
    return requireNonNull(tables.get(id));
  }

  /** The contract of every call that it reads, however indirectly. */
  public IdentityHashMap<CallSpec, PlannedCall> calls() {
    var calls = new IdentityHashMap<CallSpec, PlannedCall>();
    Set<Integer> seen = new HashSet<>();
    for (var left = new ArrayDeque<>(sources()); !left.isEmpty(); ) {
      Relation relation = left.pop();
      if (!seen.add(relation.id())) {
        continue;
      }
      if (relation instanceof Relation.Call call) {
        calls.put(call.planned().spec(), call.planned());
        call.inputs().forEach(input -> left.addAll(input.from().table().sources()));
      } else {
        left.addAll(((Relation.Query) relation).from().table().sources());
      }
    }
    return calls;
  }

  /** The text over stand-ins, for DuckDB to bind and plan. */
  public SqlText overProbes() {
    return text.fill(id -> SqlText.of("(", table(id).probe(), ")"));
  }

  public Map<View, String> viewsAsProbes() {
    Map<View, String> queries = new HashMap<>();
    views.forEach((view, relation) -> queries.put(view, relation.probe()));
    return queries;
  }

  /** Whether binding it reads rows: a PIVOT finds its columns so, and a pipe gives up its start. */
  public boolean bindsOnlyOnce() {
    Tokens tokens = text.tokens();
    return tokens.holdsAny("PIVOT", "PIVOT_WIDER") || tokens.strings().anyMatch(Body::namesPipe);
  }

  private static boolean namesPipe(String path) {
    var file = new File(path);
    return file.exists() && !file.isFile() && !file.isDirectory();
  }
}
