package dev.furrow.engine.task;

import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.exchange.Workspace;
import java.util.function.Function;

/**
 * What a scheduler gives its tasks.
 *
 * @param calls the completed contract of each call
 */
public record TaskContext(
    Workspace workspace, Settings settings, Function<CallSpec, PlannedCall> calls, Meters meters) {
  public TaskContext until(Stop stop) {
    return new TaskContext(workspace.until(stop), settings, calls, meters);
  }

  public Stop stop() {
    return workspace.stop();
  }
}
