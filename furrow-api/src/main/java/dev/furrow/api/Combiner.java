package dev.furrow.api;

/**
 * Replaces a part of a group by fewer rows that give the same result. Furrow may run it any number
 * of times or never, and does not when the function has several inputs or its rows have an order.
 */
@FunctionalInterface
public interface Combiner {
  /**
   * Emits rows of the input's own shape: {@code out.emit(row)} copies the row, except for the
   * input's columns that were set on {@code out}. A column that is a key must not be set.
   */
  void combine(RowCursor rows, RowWriter out) throws Exception;
}
