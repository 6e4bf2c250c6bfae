package dev.furrow.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.TestDatabase;
import dev.furrow.engine.cluster.Cluster;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.session.Options;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs a query in ample memory, in tiny memory and on Spark, and holds each answer against plain
 * SQL's. Of the first two, one has the optimizer off, and one has a single thread. The seed says
 * which, so that all pairings come up.
 */
final class Ways implements AutoCloseable {
  /** After a SET, a session reads all of DuckDB's settings again. */
  private static final int SEEDS_WITH_THE_SAME_SETTINGS = 10;

  record Agreement(boolean hasRows, boolean spilled) {}

  private final Resources resources = new Resources();
  private final TestDatabase plain;
  private final Way ample;
  private final Way tiny;
  private final Way spark;

  Ways(RandomTables tables, Cluster cluster, Path folder) {
    try {
      this.plain = resources.add(new TestDatabase(Options.defaults().withThreads(1)));
      this.ample = new Way("in ample memory", resources.add(new TestDatabase()));
      this.tiny =
          new Way(
              "in tiny memory",
              resources.add(
                  new TestDatabase(Options.defaults().withMemory(TestDatabase.TINY_MEMORY))));
      this.spark =
          new Way("on Spark", resources.add(TestCluster.database(cluster, Options.defaults())));
      plain.run(tables.plain());
      for (Way way : List.of(ample, tiny, spark)) {
        way.database.run(tables.all(folder.resolve(way.name + ".parquet")));
      }
    } catch (RuntimeException e) {
      try (resources) {
        throw e;
      }
    }
  }

  /** Throws unless all agree. */
  Agreement compare(long seed) {
    long turn = seed / SEEDS_WITH_THE_SAME_SETTINGS;
    boolean optimizesAmple = turn % 2 == 0;
    boolean threadsAmple = turn / 2 % 2 == 0;
    int threads = turn % 3 == 1 ? 3 : 7;
    boolean verifies = turn % 5 == 2;
    String local = "SET furrow_optimizer = %s; SET threads = %d; SET furrow_verify = %s";
    ample.set(local.formatted(optimizesAmple, threadsAmple ? threads : 1, verifies));
    tiny.set(local.formatted(!optimizesAmple, threadsAmple ? 1 : threads, verifies));
    spark.set(
        "SET furrow_optimizer = %s; SET furrow_exchange = %s"
            .formatted(turn % 7 != 6, turn % 2 == 0 ? "direct" : "shuffle"));

    var query = RandomQuery.of(seed);
    List<String> expected = sorted(plain.run(query.plain()));
    List<String> faults = new ArrayList<>();
    boolean spilledAmple = ample.database.spillsIn(() -> ample.check(query, expected, faults));
    boolean spilled = tiny.database.spillsIn(() -> tiny.check(query, expected, faults));
    spark.check(query, expected, faults);
    if (!faults.isEmpty()) {
      throw new AssertionError(String.join("\n", faults));
    }
    assertThat(spilledAmple).as("a spill in ample memory").isFalse();
    return new Agreement(!expected.isEmpty() && !expected.equals(List.of("0")), spilled);
  }

  private static List<String> sorted(List<String> rows) {
    return rows.stream().sorted().toList();
  }

  @Override
  public void close() {
    resources.close();
  }

  private static final class Way {
    private final String name;
    private final TestDatabase database;
    private String settings = "";

    Way(String name, TestDatabase database) {
      this.name = name;
      this.database = database;
    }

    void set(String wanted) {
      if (!wanted.equals(settings)) {
        database.run(wanted);
        settings = wanted;
      }
    }

    void check(RandomQuery query, List<String> expected, List<String> faults) {
      String where = "%s (%s): ".formatted(name, settings);
      try {
        List<String> rows = sorted(database.run(query.furrow()));
        if (!rows.equals(expected)) {
          int same = 0;
          while (same < Math.min(rows.size(), expected.size())
              && rows.get(same).equals(expected.get(same))) {
            same++;
          }
          faults.add(where + sample(rows, same) + ", not " + sample(expected, same));
        }
      } catch (FurrowException e) {
        faults.add(where + e.describe());
      }
    }

    private static String sample(List<String> rows, int from) {
      return rows.size() + " rows with " + rows.stream().skip(from).limit(3).toList();
    }
  }
}
