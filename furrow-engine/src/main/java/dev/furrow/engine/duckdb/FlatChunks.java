package dev.furrow.engine.duckdb;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.IntValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.Values;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.apache.arrow.memory.util.MemoryUtil;
import org.duckdb.FurrowChunks;
import org.jspecify.annotations.Nullable;

/**
 * Copies DuckDB's own chunks of flat columns into batches. Any thread can do that, while an Arrow
 * export is one more copy, made by one thread at a time.
 */
final class FlatChunks {
  /**
   * A string is its length, and then either its bytes, or the first four of them and their address.
   */
  static final int STRING_BYTES = 16;

  static final int MOST_INLINED = 12;

  private FlatChunks() {}

  /** Whether a result with these type names holds values just as the types' batches do. */
  static boolean canCopy(List<SqlType> types, List<String> typeNames) {
    boolean all = types.size() == typeNames.size();
    for (int i = 0; all && i < types.size(); i++) {
      Values form = Values.of(types.get(i));
      all =
          switch (typeNames.get(i)) {
            case "INTEGER", "DATE" -> form instanceof IntValues;
            case "BIGINT",
                "UBIGINT",
                "DOUBLE",
                "TIME",
                "TIMESTAMP",
                "TIMESTAMP_S",
                "TIMESTAMP_MS",
                "TIMESTAMP_NS",
                "TIMESTAMP WITH TIME ZONE" ->
                form instanceof LongValues;
            case "VARCHAR", "BLOB" -> form instanceof ByteValues;
            default -> false;
          };
    }
    return all;
  }

  static void copy(ByteBuffer chunk, Batch target) {
    int rows = FurrowChunks.rows(chunk);
    for (int column = 0; rows > 0 && column < target.width(); column++) {
      ByteBuffer vector = FurrowChunks.vector(chunk, column);
      ByteBuffer validity = FurrowChunks.validity(vector, rows);
      Values values = target.column(column);
      if (values instanceof LongValues longs) {
        longs.addAll(data(vector, rows, Long.BYTES).asLongBuffer());
      } else if (values instanceof IntValues ints) {
        ints.addAll(data(vector, rows, Integer.BYTES).asIntBuffer());
      } else {
        copyStrings(data(vector, rows, STRING_BYTES), rows, validity, (ByteValues) values);
      }
      if (validity != null) {
        values.markNulls(validity, 0, rows);
      }
    }
  }

  private static ByteBuffer data(ByteBuffer vector, int rows, long width) {
    return FurrowChunks.data(vector, rows * width).order(ByteOrder.nativeOrder());
  }

  private static void copyStrings(
      ByteBuffer strings, int rows, @Nullable ByteBuffer validity, ByteValues target) {
    long string = MemoryUtil.getByteBufferAddress(strings);
    for (int row = 0; row < rows; row++, string += STRING_BYTES) {
      // What stands in a NULL's place may point anywhere.
      boolean isNull = validity != null && (validity.get(row >>> 3) & (1 << (row & 7))) == 0;
      int length = isNull ? 0 : MemoryUtil.getInt(string);
      target.addNative(
          length >= 0 && length <= MOST_INLINED
              ? string + Integer.BYTES
              : MemoryUtil.getLong(string + Long.BYTES),
          Integer.toUnsignedLong(length));
    }
  }
}
