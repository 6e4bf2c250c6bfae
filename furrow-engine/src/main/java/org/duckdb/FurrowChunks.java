package org.duckdb;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Internal. The calls of the C API that each chunk needs, for which reflection is too slow. */
public final class FurrowChunks {
  private FurrowChunks() {}

  /** Null at the end, and also after a failure. */
  public static @Nullable ByteBuffer fetch(ByteBuffer result) {
    return DuckDBBindings.duckdb_fetch_chunk(result);
  }

  public static int rows(ByteBuffer chunk) {
    return (int) DuckDBBindings.duckdb_data_chunk_get_size(chunk);
  }

  public static ByteBuffer vector(ByteBuffer chunk, int column) {
    return DuckDBBindings.duckdb_data_chunk_get_vector(chunk, column);
  }

  public static ByteBuffer data(ByteBuffer vector, long bytes) {
    return DuckDBBindings.duckdb_vector_get_data(vector, bytes);
  }

  /** A bit for each row that is not NULL; or null if none is. */
  public static @Nullable ByteBuffer validity(ByteBuffer vector, int rows) {
    return DuckDBBindings.duckdb_vector_get_validity(vector, rows);
  }

  public static void destroy(ByteBuffer chunk) {
    DuckDBBindings.duckdb_destroy_data_chunk(chunk);
  }
}
