package dev.furrow.engine.optimize;

import static java.util.stream.Collectors.toMap;

import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.Outline;
import dev.furrow.engine.duckdb.Probes.Use;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.plan.SortKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * SQL as the plan will run it, with only the columns and rows that are needed.
 *
 * @param body gives the columns c0, c1 and so on
 * @param scans what it reads of each relation, by id. It may name others and never scan them
 * @param outline empty if it must run whole
 * @param order what its own ORDER BY gives
 */
record Reading(
    Body body,
    List<SqlType> types,
    Map<Integer, Use> scans,
    Optional<Outline> outline,
    List<SortKey> order,
    int depth,
    String detail) {
  /** All that could name something of DuckDB's. */
  Set<String> names() {
    return body.text().tokens().tables().besideHoles();
  }

  Reading with(List<SortKey> ownOrder, String ownDetail) {
    return new Reading(body, types, scans, outline, ownOrder, depth, ownDetail);
  }

  List<Relation> scanned() {
    return body.sources().stream()
        .filter(source -> scans.containsKey(source.id()))
        .collect(toMap(Relation::id, source -> source, (one, same) -> one, TreeMap::new))
        .values()
        .stream()
        .toList();
  }

  /** The user's text, with each of Furrow's tables by its name. */
  static String describe(Body body) {
    return body.text().fill(id -> SqlText.of(body.table(id).name())).asWritten().toString();
  }
}
