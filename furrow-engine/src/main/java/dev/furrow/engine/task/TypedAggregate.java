package dev.furrow.engine.task;

import dev.furrow.api.Column;
import dev.furrow.api.Row;
import dev.furrow.api.RunningAggregate;
import dev.furrow.engine.contract.ResolvedAggregate;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.ValueWriter;
import dev.furrow.engine.data.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What all running aggregates share: taking values of one type, and showing a result. */
abstract class TypedAggregate implements RunningAggregate {
  final ResolvedAggregate aggregate;
  private final Values given;
  private final BatchRow result;

  TypedAggregate(ResolvedAggregate aggregate) {
    this.aggregate = aggregate;
    this.given = Values.of(aggregate.argument());
    this.result = new BatchRow(aggregate.result().owner()) {};
    result.batch = new Batch(List.of(aggregate.result().type()));
    result.row = 0;
  }

  abstract void add(Values values, int row);

  /** Appends the result to an empty batch of one column. */
  abstract void finish(Batch target);

  @Override
  public final void add(Row row, Column column) {
    if (!column.type().toString().equals(aggregate.argument().toString())) {
      throw new IllegalArgumentException(
          "%s was planned for %s, but %s is %s"
              .formatted(aggregate.name(), aggregate.argument(), column.name(), column.type()));
    }
    var source = (BatchRow) row;
    add(source.values(column), source.row);
  }

  @Override
  public final void add(@Nullable Object value) {
    given.truncate(0);
    ValueWriter.addObject(aggregate.argument(), given, value);
    add(given, 0);
  }

  @Override
  public final Row result() {
    result.batch.clear();
    finish(result.batch);
    return result;
  }
}
