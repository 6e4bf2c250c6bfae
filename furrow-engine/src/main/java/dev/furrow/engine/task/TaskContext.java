package dev.furrow.engine.task;

import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.Links;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.exchange.Workspace;
import java.util.function.Function;

/**
 * What a scheduler gives its tasks.
 *
 * @param calls the completed contract of each call
 * @param degree how many partitions hold rows that stay partitioned between stages
 */
public record TaskContext(
    Workspace workspace,
    Settings settings,
    Links links,
    Function<CallSpec, PlannedCall> calls,
    Meters meters,
    int degree) {
  public TaskContext until(Stop stop) {
    return new TaskContext(workspace.until(stop), settings, links, calls, meters, degree);
  }

  public Stop stop() {
    return workspace.stop();
  }
}
