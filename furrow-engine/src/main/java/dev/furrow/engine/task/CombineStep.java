package dev.furrow.engine.task;

import dev.furrow.api.Combiner;
import dev.furrow.api.Execution;
import dev.furrow.api.Output;
import dev.furrow.api.Row;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Slice;
import dev.furrow.engine.contract.Handle;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.Values;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.exchange.BatchSorter;
import dev.furrow.engine.exchange.Groups;
import dev.furrow.engine.plan.Demand;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.task.Meters.Meter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a combiner on the groups within each batch, for as long as that shrinks them. */
final class CombineStep extends ColumnWriter implements AutoCloseable {
  private static final double WORTHWHILE_SHARE_LEFT = 0.75;

  private final Operator.Combine step;
  private final PlannedCall call;
  private final TaskServices services;
  private final Meter meter;
  private final BatchSorter sorter;
  private final Cursor cursor;
  private final Batch combined;
  private final List<Integer> keyValues;
  private @Nullable Combiner combiner;
  private boolean worthwhile = true;

  CombineStep(Operator.Combine step, TaskContext context) {
    this.step = step;
    this.call = context.calls().apply(step.call());
    this.services = new TaskServices(context, input -> null);
    this.meter = context.meters().open(step);
    this.sorter =
        new BatchSorter(step.types(), Demand.compared(step.port().demand().keys()), List.of());
    this.cursor = new Cursor(call.inputs().get(0), context.stop());
    this.combined = new Batch(step.types());
    this.keyValues = step.port().keyValues();
  }

  /** The result is valid until the next call. */
  Batch apply(Batch batch) {
    Batch result = worthwhile ? meter.timed(() -> combine(sorter.sort(batch))) : batch;
    worthwhile = result.size() <= batch.size() * WORTHWHILE_SHARE_LEFT;
    meter.in(batch.size());
    meter.out(result.size(), result.bytes());
    return result;
  }

  private Batch combine(Groups groups) {
    combined.clear();
    rows = 0;
    try {
      if (combiner == null) {
        combiner =
            services.keep(
                ((Execution.PerGroup) call.execution()).combiner().orElseThrow().create(services));
      }
      for (int group = 0; group < groups.count(); group++) {
        cursor.restart(null).moveTo(groups.rows(), groups.start(group), groups.end(group));
        meter.executed();
        combiner.combine(cursor, this);
        for (int column = 0; column < combined.width(); column++) {
          combined.column(column).truncate(rows);
        }
      }
    } catch (Throwable e) {
      var key = new KeyRow(step.call(), List.of(step.port()));
      key.show(0, groups.rows(), cursor.first);
      throw FurrowException.inFunction(
          step.call().place(), step.call().function() + "'s combiner" + key.describe(), e);
    }
    return combined;
  }

  @Override
  Values column(Handle handle) {
    if (handle.owner() != cursor.owner || keyValues.contains(handle.index())) {
      throw new IllegalArgumentException(
          "a combiner sets only input columns that are not keys, unlike " + handle.name());
    }
    return combined.column(handle.index());
  }

  @Override
  public void emit(Row source) {
    var from = (BatchRow) source;
    if (from.owner != cursor.owner) {
      throw notOneRow();
    }
    from.checkOnRow();
    for (int i = 0; i < combined.width(); i++) {
      if (combined.column(i).size() == rows) {
        combined.column(i).addRange(from.batch.column(i), from.row, from.row + 1);
      }
      checkFilled(combined.column(i), 1);
    }
    rows++;
  }

  @Override
  public void emit() {
    throw notOneRow();
  }

  @Override
  public void emit(Row source, Row otherSource) {
    throw notOneRow();
  }

  @Override
  public void emitAll(Slice source) {
    throw notOneRow();
  }

  @Override
  public RowWriter to(Output output) {
    throw new IllegalArgumentException("a combiner writes to none of the function's outputs");
  }

  private static IllegalArgumentException notOneRow() {
    return new IllegalArgumentException(
        "a combiner emits with one row of its group, which gives the key");
  }

  @Override
  public void close() {
    meter.close();
    try {
      services.close();
    } catch (Exception e) {
      throw FurrowException.inFunction(
          step.call().place(), step.call().function() + "'s combiner", e);
    }
  }
}
