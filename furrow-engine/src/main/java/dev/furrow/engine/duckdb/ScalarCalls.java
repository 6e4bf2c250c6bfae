package dev.furrow.engine.duckdb;

import static dev.furrow.engine.duckdb.FlatChunks.MOST_INLINED;
import static dev.furrow.engine.duckdb.FlatChunks.STRING_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.furrow.api.FunctionException;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.extension.Extension;
import dev.furrow.engine.extension.Scalar;
import dev.furrow.engine.extension.ValueType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.sql.SQLException;
import java.util.Map;
import java.util.function.Function;
import org.apache.arrow.memory.util.MemoryUtil;
import org.duckdb.DuckDBConnection;
import org.duckdb.FurrowCallback;
import org.jspecify.annotations.Nullable;

/**
 * Runs extensions' scalars on DuckDB's vectors, through its C API: the driver's own functions
 * cannot take a GEOMETRY. A function that is registered later is unknown to open transactions, so a
 * few dispatchers are registered at the start.
 */
final class ScalarCalls extends FurrowCallback {
  /** The C API's numbers. */
  private static final Map<ValueType, Integer> TYPES =
      Map.of(
          ValueType.BOOLEAN,
          1,
          ValueType.BIGINT,
          5,
          ValueType.DOUBLE,
          11,
          ValueType.VARCHAR,
          17,
          ValueType.GEOMETRY,
          40);

  private static final int ANY = 34;

  record Found(Scalar scalar, Extension owner) {}

  private final ValueType result;

  private ScalarCalls(ValueType result) {
    this.result = result;
  }

  static void register(DuckDBConnection connection) throws SQLException {
    for (ValueType result : ValueType.values()) {
      ByteBuffer function = DriverInternals.api(ByteBuffer.class, "create_scalar_function");
      ByteBuffer returned =
          DriverInternals.api(
              ByteBuffer.class, "create_logical_type", requireNonNull(TYPES.get(result)));
      ByteBuffer any = DriverInternals.api(ByteBuffer.class, "create_logical_type", ANY);
      DriverInternals.api(
          "scalar_function_set_name", function, result.dispatcher().getBytes(UTF_8));
      DriverInternals.api("scalar_function_set_varargs", function, any);
      DriverInternals.api("scalar_function_set_return_type", function, returned);
      DriverInternals.api("scalar_function_set_special_handling", function);
      DriverInternals.api("scalar_function_set_extra_info", function, new ScalarCalls(result));
      DriverInternals.api("scalar_function_set_function", function);
      int status =
          DriverInternals.api(
              Integer.class,
              "register_scalar_function",
              DriverInternals.handle(connection),
              function);
      DriverInternals.api("destroy_scalar_function", function);
      DriverInternals.api("destroy_logical_type", returned);
      DriverInternals.api("destroy_logical_type", any);
      if (status != 0) {
        throw new SQLException("DuckDB has refused the function " + result.dispatcher());
      }
    }
  }

  @Override
  public void execute(ByteBuffer call, ByteBuffer chunk, ByteBuffer output) {
    String name = result.dispatcher();
    try {
      long rows = DriverInternals.api(Long.class, "data_chunk_get_size", chunk);
      long columns = DriverInternals.api(Long.class, "data_chunk_get_column_count", chunk);
      if (rows > 0) {
        name =
            columns == 0
                ? name
                : String.valueOf(
                    new Argument(chunk, 0, rows, ValueType.VARCHAR, bytes -> bytes).get(0));
        Found found = Extensions.scalar(name);
        if (found.scalar.result() != result || found.scalar.parameters().size() != columns - 1) {
          throw new FunctionException("it has other types");
        }
        run(found, chunk, rows, output);
      }
    } catch (RuntimeException | OutOfMemoryError | StackOverflowError | LinkageError e) {
      DriverInternals.api(
          "scalar_function_set_error",
          call,
          FurrowException.inFunction(null, name, e).reason().getBytes(UTF_8));
    }
  }

  private void run(Found found, ByteBuffer chunk, long rows, ByteBuffer output) {
    Scalar scalar = found.scalar;
    var arguments = new Argument[scalar.parameters().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] =
          new Argument(chunk, i + 1, rows, scalar.parameters().get(i), found.owner::decode);
    }
    DriverInternals.api("vector_ensure_validity_writable", output);
    ByteBuffer data = data(output, rows, result);
    ByteBuffer validity =
        DriverInternals.api(ByteBuffer.class, "vector_get_validity", output, rows);
    @Nullable Object[] values = new Object[arguments.length];
    for (int row = 0; row < rows; row++) {
      boolean complete = true;
      for (int i = 0; i < arguments.length; i++) {
        values[i] = arguments[i].get(row);
        complete &= values[i] != null;
      }
      Object value = complete || scalar.takesNulls() ? scalar.body().apply(values) : null;
      int bit = 1 << (row % Byte.SIZE);
      int bits = validity.get(row / Byte.SIZE);
      validity.put(row / Byte.SIZE, (byte) (value == null ? bits & ~bit : bits | bit));
      if (value != null) {
        switch (result) {
          case BOOLEAN -> data.put(row, (byte) ((Boolean) value ? 1 : 0));
          case BIGINT -> data.putLong(row * Long.BYTES, (Long) value);
          case DOUBLE -> data.putDouble(row * Double.BYTES, (Double) value);
          case VARCHAR, GEOMETRY ->
              DriverInternals.api(
                  "vector_assign_string_element_len",
                  output,
                  (long) row,
                  value instanceof String text ? text.getBytes(UTF_8) : value);
        }
      }
    }
  }

  private static ByteBuffer data(ByteBuffer vector, long rows, ValueType type) {
    int width =
        switch (type) {
          case BOOLEAN -> 1;
          case BIGINT, DOUBLE -> Long.BYTES;
          case VARCHAR, GEOMETRY -> STRING_BYTES;
        };
    return DriverInternals.api(ByteBuffer.class, "vector_get_data", vector, rows * width)
        .order(ByteOrder.nativeOrder());
  }

  /** One column of a chunk. */
  private static final class Argument {
    private final ValueType type;
    private final Function<byte[], Object> decoder;
    private final ByteBuffer data;
    private final @Nullable ByteBuffer validity;
    private @Nullable Object last;
    private int lastAt;

    Argument(
        ByteBuffer chunk, long index, long rows, ValueType type, Function<byte[], Object> decoder) {
      ByteBuffer vector =
          DriverInternals.api(ByteBuffer.class, "data_chunk_get_vector", chunk, index);
      ByteBuffer given = DriverInternals.api(ByteBuffer.class, "vector_get_column_type", vector);
      Integer id = DriverInternals.api(Integer.class, "get_type_id", given);
      DriverInternals.api("destroy_logical_type", given);
      if (!id.equals(TYPES.get(type))) {
        throw new FunctionException("argument " + index + " must be " + type);
      }
      this.type = type;
      this.decoder = decoder;
      this.data = data(vector, rows, type);
      this.validity = (ByteBuffer) DriverInternals.api("vector_get_validity", vector, rows);
    }

    @Nullable Object get(int row) {
      if (validity != null && (validity.get(row / Byte.SIZE) & 1 << (row % Byte.SIZE)) == 0) {
        return null;
      }
      return switch (type) {
        case BOOLEAN -> data.get(row) != 0;
        case BIGINT -> data.getLong(row * Long.BYTES);
        case DOUBLE -> data.getDouble(row * Double.BYTES);
        case VARCHAR, GEOMETRY -> decoded(row * STRING_BYTES);
      };
    }

    /** A constant, or one side of a nested loop, is decoded once. */
    private Object decoded(int at) {
      if (last == null
          || data.getLong(at) != data.getLong(lastAt)
          || data.getLong(at + Long.BYTES) != data.getLong(lastAt + Long.BYTES)) {
        byte[] bytes = new byte[data.getInt(at)];
        if (bytes.length <= MOST_INLINED) {
          data.get(at + Integer.BYTES, bytes);
        } else {
          MemoryUtil.copyFromMemory(data.getLong(at + Long.BYTES), bytes, 0, bytes.length);
        }
        last = type == ValueType.VARCHAR ? new String(bytes, UTF_8) : decoder.apply(bytes);
        lastAt = at;
      }
      return last;
    }
  }
}
