package dev.furrow.api;

import org.jspecify.annotations.Nullable;

/** A SQL aggregate in progress, with SQL's meaning for NULLs, overflow and empty input. */
public interface RunningAggregate {
  /** Adds a row's value. The column has the aggregate's argument type. */
  void add(Row row, Column column);

  /** Adds a value, given as for {@link RowWriter#setObject}. */
  void add(@Nullable Object value);

  /** The result so far, in the column {@link Aggregate#result}. Valid until the next change. */
  Row result();

  /** Forgets all values. */
  void reset();
}
