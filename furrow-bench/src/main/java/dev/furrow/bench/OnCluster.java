package dev.furrow.bench;

import dev.furrow.engine.cluster.Cluster;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.process.ScratchFolder;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.spark.LoopbackCluster;
import dev.furrow.spark.SparkConnector;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A session of Furrow's on executor processes of one core each, which Spark's own SQL can use too.
 */
final class OnCluster implements AutoCloseable {
  private static final int MEGABYTES = 4096;

  private final Resources resources = new Resources();
  private final LoopbackCluster workers;
  private final FurrowRunner furrow;

  OnCluster(int executors, Map<String, String> more) throws IOException {
    Path temporary = ScratchFolder.usualParent();
    this.workers = resources.add(new LoopbackCluster(executors, MEGABYTES, temporary));
    Map<String, String> properties = new HashMap<>(workers.properties());
    // Spark's own default, which its SQL needs.
    properties.put("spark.memory.fraction", "0.6");
    properties.put("spark.sql.warehouse.dir", temporary.toString());
    // A slow start is not timed, and should not cost a suite its rows.
    properties.put("spark.furrow.startSeconds", "300");
    properties.putAll(more);
    Cluster cluster =
        resources.add(
            new SparkConnector()
                .connect(
                    new Cluster.Request(
                        workers.master(),
                        Optional.of(temporary.toString()),
                        properties,
                        temporary)));
    Engine engine =
        resources.add(new Engine(Options.defaults().withThreads(executors).withCluster(cluster)));
    this.furrow = new FurrowRunner(resources.add(engine.connect(warning -> {})));
  }

  FurrowRunner furrow() {
    return furrow;
  }

  Runner runner(String exchange, String sql) {
    return () -> furrow.run("SET furrow_exchange = '" + exchange + "'; " + sql);
  }

  List<ProcessHandle> executors() {
    return workers.executors();
  }

  @Override
  public void close() {
    resources.close();
  }
}
