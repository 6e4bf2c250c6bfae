package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static dev.furrow.bench.Table.count;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/** How time goes with the cores and with the rows. */
record ScalingSuite(Bench bench) {
  private static final int GROWTH = 10;
  private static final int BYTES_IN_A_CLICK = 24;
  private static final int TIMES_THE_BUDGET = 5;
  private static final long LEAST_BUDGET_MEGABYTES = 256;

  /** At the usual size, about the fewest rows that are five times the least budget. */
  private static final double SPILLED_ROWS_FOR_A_ROW = 2.7;

  void run() throws SQLException, IOException {
    for (Workload workload : Workload.BOTH) {
      withCores(workload);
      withinBudget(workload);
      pastBudget(workload);
    }
  }

  /** Left free, one thread's scan and function would run side by side on two cores. */
  private void withCores(Workload workload) throws SQLException, IOException {
    Path file = bench.uniformClicks();
    String sql = workload.furrow(literal(file));
    List<String> pinning = Programs.onOneCore();
    String rival = "Furrow, 1 thread, " + (pinning.isEmpty() ? "not pinned" : "pinned to 1 core");
    try (LineProcess all = Checkout.find().worker(List.of(), "--threads=" + bench.threads());
        LineProcess one = Checkout.find().worker(pinning, "--threads=1")) {
      bench
          .race(
              Entrant.thorough(
                  workload.name() + ", " + bench.threads() + " threads", all.asked(sql)))
          .against(Entrant.thorough(rival, one.asked(sql)))
          .floor(bench.floor(workload.columns(file)))
          .run();
    }
  }

  private void withinBudget(Workload workload) throws SQLException, IOException {
    String larger = workload.furrow(literal(bench.uniformClicks()));
    growth(
        workload,
        bench.rows(),
        "in memory",
        bench.furrow(),
        Entrant.thorough(
            "Furrow, " + count(bench.rows()) + " clicks", bench.furrow().asked(larger)));
  }

  private void pastBudget(Workload workload) throws SQLException, IOException {
    long rows = Math.round((double) bench.rows() * SPILLED_ROWS_FOR_A_ROW);
    double megabytes = (double) rows * BYTES_IN_A_CLICK / 1e6;
    long budget = Math.max(LEAST_BUDGET_MEGABYTES, (long) (megabytes / TIMES_THE_BUDGET));
    String larger = workload.furrow(literal(bench.clicks(Clicks.UNIFORM, rows)));
    String name =
        String.format(
            Locale.ROOT,
            "Furrow, %,d clicks, %.1f times the budget",
            rows,
            megabytes / (double) budget);
    String memory = "--memory=" + budget + "MB";
    try (LineProcess tight =
        Checkout.find().worker(List.of(), "--threads=" + bench.threads(), memory)) {
      Entrant spilling =
          Entrant.thorough(name, tight.asked(larger))
              .noting(() -> "peak resident size " + tight.peakResidentSize());
      growth(workload, rows, "with `" + memory + "`", tight, spilling);
      if (!spilling.gave(bench.furrow().run(larger))) {
        throw new IllegalStateException("the answers differ with and without " + memory);
      }
    }
  }

  /** The larger size is the rival, so that the ratio is the growth. */
  private void growth(Workload workload, long rows, String where, Answerer furrow, Entrant larger)
      throws SQLException, IOException {
    Path file = bench.clicks(Clicks.UNIFORM, rows / GROWTH);
    String work =
        "Growth of %s from %s clicks, %s".formatted(workload.name(), count(rows / GROWTH), where);
    bench
        .race(Entrant.thorough(work, furrow.asked(workload.furrow(literal(file)))))
        .against(larger.withOwnAnswer())
        .floor(bench.floor(workload.columns(file)))
        .run();
  }
}
