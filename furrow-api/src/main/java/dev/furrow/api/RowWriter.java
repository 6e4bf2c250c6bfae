package dev.furrow.api;

import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Builds output rows: set columns in any order, then emit. A column that is not set is NULL. Each
 * setter takes the types that the getter of the same name gives, and throws on a value that its
 * column cannot hold.
 */
public interface RowWriter {
  RowWriter setBoolean(Column column, boolean value);

  RowWriter setLong(Column column, long value);

  /** Sets a FLOAT or DOUBLE column. */
  RowWriter setDouble(Column column, double value);

  RowWriter setString(Column column, String value);

  RowWriter setBytes(Column column, byte[] value);

  /** Sets a value of the class that {@link Row#getObject} gives, or any Number that is exact. */
  RowWriter setObject(Column column, @Nullable Object value);

  /** Copies a value, NULL included, between two columns of the same type, without boxing. */
  RowWriter set(Column column, Row source, Column sourceColumn);

  /** Emits the row. Columns that pass through are NULL. */
  void emit();

  /** Emits the row, with the columns that pass through from this row's input taken from it. */
  void emit(Row source);

  /** Emits the row, with the columns that pass through taken from rows of two inputs. */
  void emit(Row source, Row otherSource);

  /** Sets a column for {@link #emitAll}, to the buffer's remaining values. */
  RowWriter setLongs(Column column, LongBuffer values);

  /** As {@link #setLongs}, for a FLOAT or DOUBLE column. */
  RowWriter setDoubles(Column column, DoubleBuffer values);

  /** Emits a row for each of a slice's. Each column that was set must have as many values. */
  void emitAll(Slice source);

  /** The writer of one of the function's outputs. The one that it is handed writes the first. */
  RowWriter to(Output output);
}
