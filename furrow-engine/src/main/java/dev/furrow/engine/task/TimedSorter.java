package dev.furrow.engine.task;

import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.exchange.Groups;
import dev.furrow.engine.exchange.PartitionSorter;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.task.Meters.Meter;
import org.jspecify.annotations.Nullable;

/**
 * A sorter whose time counts for the Sort operator, and not for the function that pulls from it.
 */
final class TimedSorter implements AutoCloseable {
  private final PartitionSorter sorter;
  private final Meter meter;

  TimedSorter(Operator.Sort sort, TaskContext context, int sharing) {
    this.sorter = new PartitionSorter(sort, context.workspace(), sharing);
    this.meter = context.meters().open(sort);
  }

  Groups.Reader sort(BatchSource partition, Meter caller) {
    meter.executed();
    Groups.Reader sorted = caller.untimed(() -> meter.timed(() -> sorter.sort(partition)));
    return () -> {
      Groups groups =
          caller.<@Nullable Groups>untimed(() -> meter.<@Nullable Groups>timed(sorted::next));
      if (groups != null) {
        meter.passed(groups.rows());
      }
      return groups;
    };
  }

  @Override
  public void close() {
    meter.close();
    sorter.close();
  }
}
