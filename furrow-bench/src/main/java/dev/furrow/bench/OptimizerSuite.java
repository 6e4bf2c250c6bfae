package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** What the optimizer saves, and what it and a loop cost. */
record OptimizerSuite(FurrowRunner furrow, Race race, PrintStream out) {
  private static final String STUDY =
      "SELECT count(*), sum(group_id * failed), sum(tests) FROM failures(ON components_by_%s(ON file_graph) ON sampled_tests)";
  private static final String ROWS_MOVED =
      "SELECT coalesce(sum(rows_out), 0) FROM furrow_profile() WHERE operator SIMILAR TO '.*Repartition|PartialMerge|Gather|Broadcast'";
  private static final int ROUNDS = 500;
  private static final int CALLS_AND_JOINS = 20;

  void caseStudy(long commits) throws SQLException, IOException {
    furrow.run(
        "SET VARIABLE commits = "
            + commits
            + ";"
            + example("data.sql")
            + example("procedures.sql"));
    List<String> plans =
        Stream.of("edges", "nodes")
            .flatMap(
                way ->
                    Stream.of(false, true)
                        .map(on -> "SET furrow_optimizer = " + on + ";" + STUDY.formatted(way)))
            .toList();
    List<Double> seconds =
        race.medians(plans.stream().<Race.Runner>map(plan -> () -> furrow.run(plan)).toList());
    out.printf(
        Locale.ROOT,
        "| Case study, %,d commits | Basic (s) | Optimized (s) | Ratio | Rows moved, basic | Rows moved, optimized |%n| --- | --: | --: | --: | --: | --: |%n",
        commits);
    BiConsumer<String, List<Integer>> line =
        (name, pair) ->
            out.printf(
                Locale.ROOT,
                "| %s | %.3f | %.3f | %.2f | %,d | %,d |%n",
                name,
                seconds.get(pair.get(0)),
                seconds.get(pair.get(1)),
                seconds.get(pair.get(0)) / seconds.get(pair.get(1)),
                rowsMoved(plans.get(pair.get(0))),
                rowsMoved(plans.get(pair.get(1))));
    line.accept("Components by edges (Script 2)", List.of(0, 1));
    line.accept("Components by nodes (Script 3)", List.of(2, 3));
    line.accept("Script 2 basic, Script 3 optimized, as in the paper", List.of(0, 3));
  }

  private long rowsMoved(String plan) {
    return Long.parseLong(furrow.value(plan + ";" + ROWS_MOVED));
  }

  private static String example(String name) throws IOException {
    try (InputStream file =
        requireNonNull(OptimizerSuite.class.getResourceAsStream("/case-study/" + name))) {
      return new String(file.readAllBytes(), UTF_8);
    }
  }

  void overheads(String clicks) throws SQLException {
    out.println("| Overhead | Measured |\n| --- | --: |");
    stacked(clicks);
    furrow.run(
        "CREATE PROCEDURE count_up(IN t TABLE, OUT o TABLE) AS $$ o = FROM t; DO o = SELECT n + 1 AS n FROM o; WHILE (SELECT n < %d FROM o); $$"
            .formatted(ROUNDS));
    out.printf(
        Locale.ROOT,
        "| A round of a trivial loop | %.2f ms |%n",
        1000 * seconds("FROM count_up(ON (SELECT 0 AS n))") / ROUNDS);
    furrow.run(
        "CREATE TABLE facts AS SELECT range % 1000 AS k, range AS ts, range % 7 AS v FROM range(100000); CREATE TABLE names AS SELECT range AS k, range % 3 AS w FROM range(1000)");
    String chain = "facts";
    for (int i = 0; i < CALLS_AND_JOINS / 2; i++) {
      chain =
          "(SELECT k, ts, v + w + session AS v FROM sessionize(ON %s PARTITION BY k ORDER BY ts TIMEOUT(%d)) JOIN names USING (k))"
              .formatted(chain, i);
    }
    out.printf(
        Locale.ROOT,
        "| Planning %d calls and joins | %.0f ms |%n",
        CALLS_AND_JOINS,
        1000 * seconds("EXPLAIN FROM " + chain));
  }

  /** All three calls give the same sessions, so the answers can be compared. Each one's is read. */
  private void stacked(String clicks) throws SQLException {
    BiFunction<String, String, String> call =
        (input, alias) ->
            "sessionize(ON %s PARTITION BY user_id ORDER BY ts TIMEOUT(1800) OUTPUTALIAS('%s'))"
                .formatted(input, alias);
    String select =
        "SELECT count(*), sum((%s) * page_id), sum(category_id), max(user_id), max(ts) FROM %s";
    String one = select.formatted("3 * a", call.apply(clicks, "a"));
    String three =
        select.formatted("a + b + c", call.apply(call.apply(call.apply(clicks, "a"), "b"), "c"));
    List<Double> seconds = race.medians(List.of(() -> furrow.run(one), () -> furrow.run(three)));
    out.printf(
        Locale.ROOT,
        "| Three stacked calls against one | %.3f s / %.3f s = %.2f |%n",
        seconds.get(1),
        seconds.get(0),
        seconds.get(1) / seconds.get(0));
  }

  private double seconds(String sql) throws SQLException {
    return race.medians(List.of(() -> furrow.run(sql))).get(0);
  }
}
