package dev.furrow.engine.duckdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.arrow.memory.util.MemoryUtil;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBResultSetMetaData;
import org.jspecify.annotations.Nullable;

/**
 * The driver's native layer, which Furrow calls directly because its JDBC layer falls short: it
 * loses the cause of an early error in a streamed result, cannot cancel while rows are fetched, and
 * prints some values differently from DuckDB. This binds Furrow to one version of the driver.
 */
final class DriverInternals {
  /** The C API's result struct, and the place in it of the pointer to the result. */
  private static final int RESULT_BYTES = 48;

  private static final int RESULT_POINTER = 40;

  private static final Map<String, Method> NATIVES = natives();

  private DriverInternals() {}

  static ByteBuffer handle(DuckDBConnection connection) {
    return field(ByteBuffer.class, connection, "connRef");
  }

  /** The rows of a vector that has been fetched. */
  static int length(Object vector) {
    return field(Integer.class, vector, "length");
  }

  static <T> T field(Class<T> type, Object owner, String name) {
    try {
      var field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return type.cast(field.get(owner));
    } catch (ReflectiveOperationException e) {
      throw wrongDriver(e);
    }
  }

  /** Calls the native method {@code duckdb_jdbc_<name>}, which returns a value. */
  static <T> T get(Class<T> type, String name, Object... arguments) throws SQLException {
    return type.cast(requireNonNull(invoke("duckdb_jdbc_" + name, arguments)));
  }

  /** Calls a function of the C API, {@code duckdb_<name>}. */
  static @Nullable Object api(String name, Object... arguments) {
    try {
      return invoke("duckdb_" + name, arguments);
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }

  static <T> T api(Class<T> type, String name, Object... arguments) {
    return type.cast(requireNonNull(api(name, arguments)));
  }

  /** Calls a native method that frees or signals, and so cannot fail. */
  static void call(String name, ByteBuffer handle) {
    try {
      invoke("duckdb_jdbc_" + name, handle);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Describes a result; if its query has failed already, frees it and throws the true cause. */
  static DuckDBResultSetMetaData describe(ByteBuffer result) throws SQLException {
    try {
      return get(DuckDBResultSetMetaData.class, "query_result_meta", result);
    } catch (SQLException vague) {
      String cause = errorOf(forApi(result));
      call("free_result", result);
      throw cause == null ? vague : new SQLException(cause, vague);
    }
  }

  /**
   * The driver's result, as the C API takes it. What the two point to begins with the same two
   * pointers; the C API writes after them, so it gets a copy.
   */
  static ByteBuffer forApi(ByteBuffer result) {
    ByteBuffer struct = ByteBuffer.allocateDirect(2 * RESULT_BYTES).order(ByteOrder.nativeOrder());
    long copy = MemoryUtil.getByteBufferAddress(struct) + RESULT_BYTES;
    MemoryUtil.copyMemory(MemoryUtil.getByteBufferAddress(result), copy, 2 * Long.BYTES);
    return struct.putLong(RESULT_POINTER, copy);
  }

  static @Nullable String errorOf(ByteBuffer resultForApi) {
    return api("result_error", resultForApi) instanceof byte[] cause
        ? new String(cause, UTF_8)
        : null;
  }

  private static @Nullable Object invoke(String name, Object... arguments) throws SQLException {
    try {
      return requireNonNull(NATIVES.get(name), name).invoke(null, arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof SQLException failure) {
        throw failure;
      }
      throw FurrowException.from(requireNonNullElse(e.getCause(), e));
    } catch (IllegalAccessException e) {
      throw wrongDriver(e);
    }
  }

  private static Map<String, Method> natives() {
    Map<String, Method> methods = new HashMap<>();
    for (String owner : List.of("org.duckdb.DuckDBNative", "org.duckdb.DuckDBBindings")) {
      try {
        for (Method method : Class.forName(owner).getDeclaredMethods()) {
          method.setAccessible(true);
          methods.put(method.getName(), method);
        }
      } catch (ClassNotFoundException e) {
        throw wrongDriver(e);
      }
    }
    return methods;
  }

  private static LinkageError wrongDriver(ReflectiveOperationException cause) {
    return new LinkageError("Furrow needs duckdb_jdbc 2.0.0.1", cause);
  }
}
