package dev.furrow.bench;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Times several ways to the same answer, in turn, so that all meet the same noise.
 *
 * @param leastSeconds so that quick queries, whose times vary more, run more often
 */
record Race(int runs, int leastSeconds) {
  /** Runs a query and gives its rows. */
  @FunctionalInterface
  interface Runner {
    List<List<@Nullable String>> run() throws SQLException;
  }

  private static final int WARM_UPS = 2;

  private static final int MOST_ROUNDS = 200;

  /**
   * The median seconds of each runner.
   *
   * @throws IllegalStateException if any answer differs from the first
   */
  List<Double> medians(List<Runner> runners) throws SQLException {
    var expected = runners.get(0).run();
    List<List<Double>> seconds =
        runners.stream().<List<Double>>map(runner -> new ArrayList<>()).toList();
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(leastSeconds);
    for (int round = -WARM_UPS;
        round < runs || (round < MOST_ROUNDS && System.nanoTime() < end);
        round++) {
      for (int i = 0; i < runners.size(); i++) {
        long start = System.nanoTime();
        var answer = runners.get(i).run();
        if (round >= 0) {
          seconds.get(i).add((System.nanoTime() - start) / 1e9);
        }
        if (!answer.equals(expected)) {
          throw new IllegalStateException("the answers differ: " + expected + " and " + answer);
        }
      }
    }
    return seconds.stream().map(Race::median).toList();
  }

  static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }
}
