package dev.furrow.engine.task;

import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.exchange.Groups;
import dev.furrow.engine.exchange.PartitionSorter;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Demand;
import dev.furrow.engine.plan.Operator;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sorts each share. */
final class SortStep extends Step {
  private final Operator.Sort sort;
  private final Step input;
  private final PartitionSorter sorter;
  private final Meters.Meter meter;

  SortStep(Operator.Sort sort, Steps steps, PartitionSorter sorter) {
    super(sort, steps);
    this.sort = sort;
    this.input = steps.of(sort.input());
    this.sorter = sorter;
    this.meter = steps.meter(sort);
  }

  private Groups.Reader sorted(Share share) {
    BatchSource rows = input.source(share);
    Groups.Reader sorted = meter.timed(() -> sorter.sort(rows));
    if (share.first()) {
      meter.executed();
    }
    return () -> {
      Groups groups = meter.<@Nullable Groups>timed(sorted::next);
      if (groups != null) {
        meter.passed(groups.rows());
      }
      return groups;
    };
  }

  @Override
  void push(Share share, Consumer<Batch> sink) {
    batches(share).drain(sink);
  }

  @Override
  Spool.Reader batches(Share share) {
    Groups.Reader sorted = sorted(share);
    return () -> Optional.ofNullable(sorted.next()).map(Groups::rows).orElse(null);
  }

  @Override
  Groups.Reader runs(Share share, Demand.Runs runs) {
    return !runs.rowByRow() && runs.keys().equals(sort.demand().groups())
        ? sorted(share)
        : super.runs(share, runs);
  }
}
