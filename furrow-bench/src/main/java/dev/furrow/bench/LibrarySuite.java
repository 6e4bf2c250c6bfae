package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static dev.furrow.bench.Table.count;

import dev.furrow.api.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Paths, graphs and learning, against what their users have today. */
record LibrarySuite(Bench bench) {
  private static final long CLICKS_FOR_A_ROW = 20;
  private static final int FEATURES = 26;

  private static final String FUNNEL =
      """
      SELECT count(*), sum(length) FROM npath(ON $clicks PARTITION BY user_id ORDER BY ts MODE(NONOVERLAPPING) PATTERN('A.X*.B')
        SYMBOLS(category_id = 1 AS A, category_id = 2 AS B, category_id NOT IN (1, 2) AS X) RESULT(COUNT(* OF X) AS length))""";

  private static final String BY_KEY =
      """
      WITH RECURSIVE edges AS MATERIALIZED (SELECT a, b FROM %1$s UNION ALL SELECT b, a FROM %1$s),
      found(node, component) USING KEY (node) AS (
        SELECT DISTINCT a, a FROM edges
        UNION ALL
        SELECT known.node, min(fresh.component) FROM found fresh JOIN edges ON a = fresh.node JOIN recurring.found known ON b = known.node
        WHERE fresh.component < known.component GROUP BY known.node)
      SELECT count(*), sum(component) FROM found""";

  void run() throws SQLException, IOException {
    Path clicks = bench.uniformClicks();
    bench
        .race("An npath funnel", FUNNEL.replace("$clicks", literal(clicks)))
        .against(
            "Furrow, match_path", bench.furrow().asked(Workload.MATCH_PATH.furrow(literal(clicks))))
        .floor(bench.floor(Workload.MATCH_PATH.columns(clicks)))
        .run();
    long rows = Math.max(100, bench.rows() / CLICKS_FOR_A_ROW);
    try (LineProcess python = bench.python("library_peers.py")) {
      components(rows, python);
      mixture(rows, python);
    }
  }

  private void components(long nodes, LineProcess python) throws SQLException, IOException {
    Path edges =
        bench
            .duckDb()
            .fileOf(
                "SELECT (hash(range, 'a') %% %1$s)::BIGINT AS a, (hash(range, 'b') %% %1$s)::BIGINT AS b FROM range(2 * %1$s)"
                    .formatted(nodes),
                bench.data().resolve("edges-" + nodes + ".parquet"));
    Race race =
        bench
            .race(
                "Components of %s nodes and %s edges".formatted(count(nodes), count(2 * nodes)),
                "SELECT count(*), sum(component) FROM connected_components(ON %s SOURCE(a) TARGET(b))"
                    .formatted(literal(edges)))
            .against("DuckDB, USING KEY", bench.duckDb().asked(BY_KEY.formatted(literal(edges))));
    if (bench.has(Peer.SCIPY)) {
      race.against("SciPy", python.warmed("components " + edges));
    }
    race.floor(bench.floor("FROM " + literal(edges))).run();
  }

  private void mixture(long rows, LineProcess python) throws SQLException, IOException {
    Path points = points(rows);
    IntFunction<String> fit =
        rounds ->
            "gaussian_mixture(ON %s COMPONENTS(5) TOLERANCE(0) MAX_ITERATIONS(%s))"
                .formatted(literal(points), rounds);
    Race race =
        bench.race(
            "Ten rounds of a mixture, %s rows of %s features".formatted(count(rows), FEATURES),
            "SELECT round(sum(weight * weight) * 1e6)::BIGINT, round(sum(list_sum(covariance)) * 1e3)::BIGINT FROM "
                + fit.apply(10));
    if (bench.has(Peer.SKLEARN)) {
      // The rival is given Furrow's start, and so is spared finding one.
      bench
          .furrow()
          .run(
              "COPY (FROM %s) TO %s (FORMAT parquet)"
                  .formatted(fit.apply(0), Sql.string(points + ".start")));
      race.against("scikit-learn", python.warmed("mixture " + points));
    }
    race.floor(bench.floor("FROM " + literal(points))).run();
  }

  /** Five clouds that overlap. */
  private Path points(long rows) throws SQLException, IOException {
    String features =
        IntStream.range(0, FEATURES)
            .mapToObj(
                i ->
                    "hash(range %% 5, %1$s) %% 100 / 50 + (hash(range, %1$s) %% 1000 + hash(%1$s, range + 1) %% 1000) / 400 AS f%1$s"
                        .formatted(i))
            .collect(Collectors.joining(", "));
    return bench
        .duckDb()
        .fileOf(
            "SELECT %s FROM range(%s)".formatted(features, rows),
            bench.data().resolve("points-" + rows + ".parquet"));
  }
}
