package dev.furrow.data;

import dev.furrow.api.FunctionException;
import dev.furrow.api.SqlType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * One column of a batch: a growable run of values of one physical form. A NULL's place holds zero
 * or nothing. Not thread-safe while it changes.
 */
public abstract sealed class Values
    permits IntValues, LongValues, WideValues, RangeValues, StructValues {
  int size;

  /** Indexed by row, and no longer than the last NULL needs. */
  private boolean[] nulls = new boolean[0];

  private boolean mayHaveNulls;

  /** A column for the values of a type. {@link WireType} gives each type's form. */
  public static Values of(SqlType type) {
    return switch (WireType.of(type)) {
      case INT, DATE -> new IntValues();
      case LONG, UNSIGNED_LONG, DOUBLE, TIME, TIMESTAMP -> new LongValues();
      case DECIMAL, HUGEINT, UUID -> new WideValues();
      case TEXT, BYTES -> new ByteValues();
      case LIST -> new ListValues(of(WireType.children(type).get(0)));
      case STRUCT -> new StructValues(WireType.children(type).stream().map(Values::of).toList());
    };
  }

  public final int size() {
    return size;
  }

  public final boolean isNull(int row) {
    return mayHaveNulls && row < nulls.length && nulls[row];
  }

  /** False only if there is no NULL. */
  public final boolean mayHaveNulls() {
    return mayHaveNulls;
  }

  public final void addNull() {
    addBlank();
    markNull(size - 1);
  }

  /** Appends the rows from {@code from} up to {@code to} of a column of the same form. */
  public final void addRange(Values source, int from, int to) {
    int first = size;
    copyRange(source, from, to);
    if (source.mayHaveNulls) {
      for (int row = from; row < to; row++) {
        if (source.isNull(row)) {
          markNull(first + row - from);
        }
      }
    }
  }

  /** Appends the rows that {@code rows} lists from {@code from} up to {@code to}. */
  public final void addRows(Values source, int[] rows, int from, int to) {
    int first = size;
    copyRows(source, rows, from, to);
    if (source.mayHaveNulls) {
      for (int i = from; i < to; i++) {
        if (source.isNull(rows[i])) {
          markNull(first + i - from);
        }
      }
    }
  }

  /** Keeps the first rows, and the room. */
  public void truncate(int rows) {
    if (mayHaveNulls && rows < nulls.length) {
      Arrays.fill(nulls, rows, Math.max(rows, Math.min(size, nulls.length)), false);
      mayHaveNulls = rows > 0;
    }
    size = rows;
  }

  /** The bytes that the values take, without spare room. */
  public final long bytes() {
    return dataBytes() + (mayHaveNulls ? size : 0);
  }

  /** The bytes that the column takes, with its spare room. */
  public final long room() {
    return dataRoom() + nulls.length;
  }

  /** Whether all 32-bit values, nested ones too, fit so many bits with their sign. */
  public boolean intsFit(int bits) {
    return children().stream().allMatch(child -> child.intsFit(bits));
  }

  /** Appends rows of an Arrow array. */
  final void addArrow(ArrowView view, int from, int to) {
    copyArrow(view, from, to);
    if (view.mayHaveNulls()) {
      markNulls(view.buffer(0, 0, (to + 7L) / 8), from, to);
    }
  }

  /** Makes NULLs of those last rows whose bits, from {@code from} up to {@code to}, are clear. */
  public final void markNulls(ByteBuffer validity, int from, int to) {
    int shift = size - to;
    for (int bit = from; bit < to; bit++) {
      while (bit % Long.SIZE == 0 && to - bit > Long.SIZE && validity.getLong(bit >>> 3) == -1) {
        bit += Long.SIZE;
      }
      if ((validity.get(bit >>> 3) & (1 << (bit & 7))) == 0) {
        markNull(shift + bit);
        blank(shift + bit);
      }
    }
  }

  final void writeArrow(ArrowSink parts) {
    writeValidity(parts);
    writeData(parts);
  }

  final void writeValidity(ArrowSink parts) {
    byte[] validity = new byte[mayHaveNulls ? (size + 7) / 8 : 0];
    int nullCount = 0;
    for (int row = 0; mayHaveNulls && row < size; row++) {
      if (isNull(row)) {
        nullCount++;
      } else {
        validity[row >>> 3] |= (byte) (1 << (row & 7));
      }
    }
    parts.node(size, nullCount);
    parts.buffer(validity.length).put(validity);
  }

  private void markNull(int row) {
    if (row >= nulls.length) {
      nulls = Arrays.copyOf(nulls, grown(nulls.length, Math.max(size, row + 1L)));
    }
    nulls[row] = true;
    mayHaveNulls = true;
  }

  static int grown(int capacity, long needed) {
    int largest = Integer.MAX_VALUE - 8;
    if (needed > largest) {
      throw new FunctionException("one batch of a column exceeds 2 GB; its values are too large");
    }
    return (int) Math.min(largest, Math.max(needed, capacity + capacity / 2L + 16));
  }

  /** Zeroes what Arrow left in a NULL's place. */
  void blank(int row) {}

  abstract void addBlank();

  abstract void copyRange(Values source, int from, int to);

  abstract void copyRows(Values source, int[] rows, int from, int to);

  abstract void copyArrow(ArrowView view, int from, int to);

  abstract void writeData(ArrowSink parts);

  abstract long dataBytes();

  abstract long dataRoom();

  /** How many buffers Arrow's layout has for this form, validity included. */
  int arrowBuffers() {
    return 2;
  }

  List<Values> children() {
    return List.of();
  }
}
