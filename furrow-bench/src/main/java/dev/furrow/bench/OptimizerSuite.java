package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static dev.furrow.bench.Table.count;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;

/** What the optimizer saves, and what it and a loop cost. */
record OptimizerSuite(Bench bench) {
  private static final String STUDY =
      "SELECT count(*), sum(group_id * failed), sum(tests) FROM failures(ON components_by_%s(ON file_graph) ON sampled_tests)";
  private static final String ROWS_MOVED =
      "SELECT coalesce(sum(rows_out), 0) FROM furrow_profile() WHERE operator SIMILAR TO '.*Repartition|PartialMerge|Gather|Broadcast'";
  private static final List<String> STUDIED =
      List.of(
          "FROM changed_file",
          "FROM test_profiles",
          "FROM test_cases",
          "SELECT id_make, hash FROM git_commit");
  private static final long CLICKS_FOR_A_COMMIT = 80;
  private static final long FEWEST_COMMITS = 120;
  private static final int ROUNDS = 500;
  private static final int CALLS_AND_JOINS = 20;

  void caseStudy() throws SQLException, IOException {
    long commits = Math.max(FEWEST_COMMITS, bench.rows() / CLICKS_FOR_A_COMMIT);
    bench
        .furrow()
        .run(
            "SET VARIABLE commits = %s; %s %s"
                .formatted(
                    commits,
                    Bench.example("case-study/data.sql"),
                    Bench.example("case-study/procedures.sql")));
    String work = "The case study on " + count(commits) + " commits, by ";
    Entrant edgesBasic = plan(Entrant::byLength, "Furrow, optimizer off, by edges", "edges", false);
    bench
        .race(plan(Entrant::thorough, work + "edges", "edges", true))
        .against(edgesBasic)
        .floor(Floor.of(bench.furrow(), STUDIED))
        .run();
    // The paper compares its Script 3, optimized, with its basic Script 2.
    bench
        .race(plan(Entrant::thorough, work + "nodes", "nodes", true))
        .against(plan(Entrant::byLength, "Furrow, optimizer off, by nodes", "nodes", false))
        .against(edgesBasic)
        .floor(Floor.of(bench.furrow(), STUDIED))
        .run();
  }

  private Entrant plan(
      BiFunction<String, Runner, Entrant> pace, String name, String way, boolean optimized) {
    var moved = new AtomicLong();
    Runner runner =
        () -> {
          var rows =
              bench
                  .furrow()
                  .run("SET furrow_optimizer = " + optimized + ";" + STUDY.formatted(way));
          moved.set(Long.parseLong(bench.furrow().value(ROWS_MOVED)));
          return rows;
        };
    return pace.apply(name, runner).noting(() -> count(moved.get()) + " rows moved");
  }

  void overheads() throws SQLException, IOException {
    stacked(bench.uniformClicks());
    bench
        .furrow()
        .run(
            "CREATE PROCEDURE count_up(IN t TABLE, OUT o TABLE) AS $$ o = FROM t; DO o = SELECT n + 1 AS n FROM o; WHILE (SELECT n < %d FROM o); $$"
                .formatted(ROUNDS));
    bench.race(ROUNDS + " rounds of a trivial loop", "FROM count_up(ON (SELECT 0 AS n))").run();
    bench
        .furrow()
        .run(
            "CREATE TABLE facts AS SELECT range % 1000 AS k, range AS ts, range % 7 AS v FROM range(100000); CREATE TABLE names AS SELECT range AS k, range % 3 AS w FROM range(1000)");
    String chain = "facts";
    for (int i = 0; i < CALLS_AND_JOINS / 2; i++) {
      chain =
          "(SELECT k, ts, v + w + session AS v FROM sessionize(ON %s PARTITION BY k ORDER BY ts TIMEOUT(%d)) JOIN names USING (k))"
              .formatted(chain, i);
    }
    bench.race("Planning " + CALLS_AND_JOINS + " calls and joins", "EXPLAIN FROM " + chain).run();
  }

  /** All three calls give the same sessions, so the answers can be compared. Each one's is read. */
  private void stacked(Path file) throws SQLException, IOException {
    String clicks = literal(file);
    BiFunction<String, String, String> call =
        (input, alias) ->
            "sessionize(ON %s PARTITION BY user_id ORDER BY ts TIMEOUT(1800) OUTPUTALIAS('%s'))"
                .formatted(input, alias);
    String select =
        "SELECT count(*), sum((%s) * page_id), sum(category_id), max(user_id), max(ts) FROM %s";
    String one = select.formatted("3 * a", call.apply(clicks, "a"));
    String three =
        select.formatted("a + b + c", call.apply(call.apply(call.apply(clicks, "a"), "b"), "c"));
    bench
        .race("Three stacked calls of sessionize", three)
        .against("Furrow, one call", bench.furrow().asked(one))
        .floor(bench.floor(Workload.SESSIONIZE.columns(file)))
        .run();
  }
}
