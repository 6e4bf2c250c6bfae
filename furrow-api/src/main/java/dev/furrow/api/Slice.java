package dev.furrow.api;

import java.nio.DoubleBuffer;
import java.nio.LongBuffer;

/** One or more consecutive rows, column by column. */
public interface Slice {
  int size();

  /** Whether any of these rows is NULL in the column. A NULL's place in a buffer holds 0. */
  boolean hasNulls(Column column);

  /** A column of a type that {@link SqlType#fitsLong fits a long}, indexed from 0. Read-only. */
  LongBuffer longs(Column column);

  /** A column of numbers, indexed from 0. Read-only. */
  DoubleBuffer doubles(Column column);

  /** One of the rows, to read or to emit. Valid until the next call of this method. */
  Row row(int index);
}
