package dev.furrow.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.cluster.Cluster;
import dev.furrow.engine.process.ScratchFolder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Random queries give what plain SQL does, in all the {@link Ways}. {@code -Dqueries=10000} runs
 * more, {@code -Dfirst=N} others, and {@code -Dworkers=N} so many at once.
 */
@Tag("slow")
final class WholeQueriesTest {
  private static final int QUERIES_ON_A_SET_OF_TABLES = 100;
  private static final int QUERIES_BETWEEN_REPORTS = 50;
  private static final long FIRST = Long.getLong("first", 0);
  private static final long QUERIES = Long.getLong("queries", 40);

  /** Most of the time goes to planning, which takes one thread for each query. */
  private static final int WORKERS =
      Integer.getInteger("workers", Runtime.getRuntime().availableProcessors() + 1);

  /** Fewer are the replay of a failure, and may well be empty or too small to spill. */
  private static final int FEWEST_TO_JUDGE_THE_MIX = 40;

  private final long started = System.nanoTime();
  private final Set<Long> failed = new ConcurrentSkipListSet<>();
  private int done;
  private int withRows;
  private int large;
  private int largeAndSpilled;

  /**
   * For a long run, with no build tool around it. Spark has executor processes, unless the argument
   * is a master such as {@code local[2]}.
   */
  public static void main(String[] master) {
    try (var folder = new ScratchFolder(ScratchFolder.usualParent());
        Cluster local = master.length == 0 ? null : connect(master[0], folder.path())) {
      new WholeQueriesTest().runAll(local == null ? TestCluster.get() : local);
    } catch (AssertionError | RuntimeException | ExecutionException | InterruptedException e) {
      System.err.println(e);
      System.exit(1);
    }
    System.exit(0);
  }

  private static Cluster connect(String master, Path temporary) {
    return new SparkConnector()
        .connect(
            new Cluster.Request(
                master, Optional.empty(), Map.of("spark.furrow.startSeconds", "120"), temporary));
  }

  @Test
  void everyWayGivesTheSameRows() throws ExecutionException, InterruptedException {
    runAll(TestCluster.get());
  }

  private void runAll(Cluster cluster) throws ExecutionException, InterruptedException {
    List<Callable<Object>> sets =
        LongStream.rangeClosed(
                FIRST / QUERIES_ON_A_SET_OF_TABLES,
                (FIRST + QUERIES - 1) / QUERIES_ON_A_SET_OF_TABLES)
            .mapToObj(set -> Executors.callable(() -> runOn(set, cluster)))
            .toList();
    ExecutorService workers = Executors.newFixedThreadPool(WORKERS);
    try {
      for (Future<Object> set : workers.invokeAll(sets)) {
        set.get();
      }
    } finally {
      workers.shutdownNow();
    }
    printProgress();
    assertThat(failed).as("the failing seeds; -Dfirst=SEED -Dqueries=1 replays one").isEmpty();
    if (large >= FEWEST_TO_JUDGE_THE_MIX) {
      assertThat(withRows).as("answers with rows").isGreaterThan(done / 2);
      assertThat(largeAndSpilled).as("queries on large tables that spill").isGreaterThan(large / 4);
    }
  }

  private void runOn(long set, Cluster cluster) {
    long first = Math.max(FIRST, set * QUERIES_ON_A_SET_OF_TABLES);
    long end = Math.min(FIRST + QUERIES, (set + 1) * QUERIES_ON_A_SET_OF_TABLES);
    var tables = RandomTables.of(set);
    for (long seed = first; seed < end; seed++) {
      // A failure may have spoilt a database, so the next seed gets new ones.
      try (var folder = new ScratchFolder(ScratchFolder.usualParent());
          var ways = new Ways(tables, cluster, folder.path())) {
        count(tables, ways.compare(seed));
        while (seed + 1 < end) {
          count(tables, ways.compare(++seed));
        }
      } catch (RuntimeException | AssertionError e) {
        failed.add(seed);
        System.err.printf(
            "Seed %d, on %s: %s%n%s%n", seed, tables, e, RandomQuery.of(seed).furrow());
      }
    }
  }

  private synchronized void count(RandomTables tables, Ways.Agreement agreement) {
    done++;
    withRows += agreement.hasRows() ? 1 : 0;
    large += tables.isLarge() ? 1 : 0;
    largeAndSpilled += tables.isLarge() && agreement.spilled() ? 1 : 0;
    if (done % QUERIES_BETWEEN_REPORTS == 0) {
      printProgress();
    }
  }

  private synchronized void printProgress() {
    System.out.printf(
        "%d of %d agree after %d s; %d have rows; %d of %d on large tables spill; failing seeds: %s%n",
        done,
        QUERIES,
        TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - started),
        withRows,
        largeAndSpilled,
        large,
        failed);
  }
}
