package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** What a fault costs, and what an exchange costs for each of its tasks and pairs of tasks. */
record ClusterCosts(Bench bench) {
  private static final int SECONDS_FROZEN = 20;
  private static final int ROWS_IN_A_PAIR = 20;

  private static final Map<String, String> SPECULATION =
      Map.of(
          "spark.speculation", "true",
          "spark.speculation.quantile", "0.5",
          "spark.speculation.efficiency.enabled", "false",
          "spark.shuffle.io.maxRetries", "0");

  /** As in section 5.3 of the Hadoop++ paper, the fault comes halfway. */
  void faults() throws SQLException, IOException {
    String sql = Workload.SESSIONIZE.furrow(literal(bench.uniformClicks()));
    try (var cluster = new OnCluster(bench.threads(), SPECULATION)) {
      for (String exchange : List.of("direct", "shuffle")) {
        Runner query = cluster.runner(exchange, sql);
        Entrant normal = Entrant.thorough("Furrow, with no fault", query);
        bench.race(normal).time();
        String work = "sessionize by `" + exchange + "`, and an executor ";
        fault(
            work + "freezes for " + SECONDS_FROZEN + " s",
            query,
            normal,
            () -> freeze(cluster.executors().get(0)));
        // Lets the thawed executor finish what it had begun.
        query.run();
        fault(
            work + "is killed", query, normal, () -> cluster.executors().get(0).destroyForcibly());
      }
    }
  }

  private void fault(String work, Runner query, Entrant normal, Runnable fault)
      throws SQLException, IOException {
    Executor halfway =
        CompletableFuture.delayedExecutor((long) (normal.median() * 500), TimeUnit.MILLISECONDS);
    var begun = new CompletableFuture<Boolean>();
    CompletableFuture<Void> struck = begun.thenRunAsync(fault, halfway);
    Runner slowed =
        () -> {
          begun.complete(true);
          return query.run();
        };
    bench
        .race(Entrant.once(work, slowed))
        .against(normal)
        .floor(bench.floor(Workload.SESSIONIZE.columns(bench.uniformClicks())))
        .run();
    struck.join();
  }

  private static void freeze(ProcessHandle executor) {
    try {
      new ProcessBuilder(
              "sh",
              "-c",
              "kill -STOP %1$s; sleep %2$s; kill -CONT %1$s"
                  .formatted(executor.pid(), SECONDS_FROZEN))
          .start()
          .onExit()
          .join();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The executors stand in for many more, with a few rows from each task to each partition. */
  void widths() throws SQLException, IOException {
    for (int slots : List.of(16, 64, 256)) {
      try (var cluster =
          new OnCluster(
              bench.threads(), Map.of("spark.default.parallelism", String.valueOf(slots)))) {
        String sql =
            "SET furrow_small_rows = 0; SELECT count(*) FROM sessionize(ON (SELECT token::BIGINT AS n FROM tokenizer(ON range(%s))) PARTITION BY n TIMECOLUMN('n') TIMEOUT(1))"
                .formatted(4 * slots * slots * ROWS_IN_A_PAIR);
        Runner direct = cluster.runner("direct", sql);
        // The executors are new.
        direct.run();
        String work =
            "An exchange from %s tasks to %s partitions, by `direct`".formatted(slots, 4 * slots);
        bench
            .race(Entrant.byLength(work, direct))
            .against("Furrow, `shuffle`", cluster.runner("shuffle", sql))
            .run();
      }
    }
  }
}
