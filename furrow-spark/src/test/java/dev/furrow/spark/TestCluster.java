package dev.furrow.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.TestDatabase;
import dev.furrow.engine.cluster.Cluster;
import dev.furrow.engine.process.ScratchFolder;
import dev.furrow.engine.session.Options;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Two executor processes, which all tests share until the JVM ends. */
final class TestCluster {
  private static LoopbackCluster workers;
  private static Cluster cluster;

  private TestCluster() {}

  static synchronized Cluster get() {
    if (cluster == null) {
      try {
        System.setProperty("furrow.executor.flags", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
        workers = new LoopbackCluster(2, 1024, ScratchFolder.usualParent());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      Map<String, String> properties = new HashMap<>(workers.properties());
      properties.putAll(
          Map.of(
              "spark.speculation",
              "true",
              "spark.speculation.minTaskRuntime",
              "4s",
              "spark.speculation.quantile",
              "0.5",
              "spark.speculation.efficiency.enabled",
              "false",
              "spark.shuffle.io.maxRetries",
              "0",
              "spark.furrow.startSeconds",
              "120"));
      Path work = new ScratchFolder(ScratchFolder.usualParent()).path();
      cluster =
          new SparkConnector()
              .connect(
                  new Cluster.Request(
                      workers.master(), Optional.of(work.toString()), properties, work));
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    cluster.close();
                    workers.close();
                    ScratchFolder.remove(work.toFile());
                  }));
    }
    return cluster;
  }

  static SparkCluster spark() {
    return (SparkCluster) get();
  }

  /** In which nothing counts as small, so that tasks do all that they can. */
  static TestDatabase database(Cluster on, Options options) {
    var database = new TestDatabase(options.withThreads(2).withCluster(on));
    database.run("SET furrow_small_rows = 0");
    return database;
  }

  static TestDatabase database(Options options) {
    return database(get(), options);
  }

  static TestDatabase database() {
    return database(Options.defaults());
  }

  static List<ProcessHandle> executors() {
    return workers.executors();
  }

  /** Waits until both executors take tasks. */
  static void awaitExecutors() {
    await(() -> spark().context().getExecutorIds().size() == 2 && workers.executors().size() == 2);
  }

  static void await(BooleanSupplier condition) {
    for (long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(2); !condition.getAsBoolean(); ) {
      assertThat(System.nanoTime() - end).as("the time left to wait").isNegative();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
  }

  /** What statements hold in the work folder. */
  static List<String> exchanged() {
    return Stream.of(new File(get().workFolder()).list())
        .filter(name -> name.matches(ScratchFolder.UUID_NAME))
        .toList();
  }
}
