package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.SqlType;
import dev.furrow.data.ArrowView;
import dev.furrow.data.BatchSource;
import dev.furrow.data.RangeValues;
import dev.furrow.data.StructValues;
import dev.furrow.data.Values;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.arrow.c.ArrowArray;
import org.apache.arrow.c.ArrowArrayStream;
import org.duckdb.DuckDBResultSetMetaData;
import org.duckdb.FurrowChunks;
import org.duckdb.StatementReturnType;
import org.jspecify.annotations.Nullable;

/** The result of a statement, read as text, as chunks or as batches. */
public final class Outcome implements AutoCloseable {
  /** Batches of text may be large, and their size cannot change once the export has begun. */
  private static final int CHUNKS_OF_VARYING_WIDTH = 2;

  private static final int CHUNKS_OF_FIXED_WIDTH = 8;
  private static final long ROWS_IN_A_CHUNK = 2048;

  private final Link link;
  private final ByteBuffer result;
  private final SqlText sql;
  private final boolean query;
  private final boolean changes;
  private final List<String> names = new ArrayList<>();
  private final List<String> typeNames = new ArrayList<>();
  private @Nullable ArrowArrayStream stream;
  private boolean ended;
  private boolean closed;
  private @Nullable FurrowException failure;

  Outcome(Link link, ByteBuffer result, SqlText sql) throws SQLException {
    this.link = link;
    this.result = result;
    this.sql = sql;
    DuckDBResultSetMetaData description = DriverInternals.describe(result);
    this.query = description.getReturnType() == StatementReturnType.QUERY_RESULT;
    this.changes = description.getReturnType() == StatementReturnType.CHANGED_ROWS;
    for (int column = 1; column <= description.getColumnCount(); column++) {
      names.add(description.getColumnName(column));
      typeNames.add(description.getColumnTypeName(column));
    }
  }

  public boolean isQuery() {
    return query;
  }

  public List<String> names() {
    return names;
  }

  public List<String> typeNames() {
    return typeNames;
  }

  /** How many rows an INSERT, UPDATE, DELETE, MERGE or COPY has changed; else 0. */
  public long changedRows() {
    return changes ? Long.parseLong(requireNonNull(nextRows().get(0).get(0))) : 0;
  }

  /** The next rows as DuckDB prints them; none at the end. */
  public synchronized List<List<@Nullable String>> nextRows() {
    Object[] vectors = nextVectors();
    List<List<@Nullable String>> rows = new ArrayList<>();
    for (int column = 0; column < vectors.length; column++) {
      @Nullable String[] texts = printed(vectors, column);
      for (int row = 0; row < texts.length; row++) {
        if (column == 0) {
          rows.add(new ArrayList<>(names.size()));
        }
        rows.get(row).add(texts[row]);
      }
    }
    return rows;
  }

  /** The next rows; none at the end. */
  public synchronized Chunk nextChunk() {
    Object[] vectors = nextVectors();
    return vectors.length == 0
        ? Chunk.END
        : new Chunk(
            DriverInternals.length(vectors[0]),
            IntStream.range(0, vectors.length)
                .mapToObj(
                    i -> Vectors.column(vectors[i], typeNames.get(i), () -> printed(vectors, i)))
                .toList());
  }

  private Object[] nextVectors() {
    try {
      Object[] vectors =
          hasEnded()
              ? new Object[0]
              : DriverInternals.get(Object[].class, "fetch", result, link.handle());
      ended = vectors.length == 0;
      return vectors;
    } catch (SQLException e) {
      throw fail(e);
    }
  }

  private @Nullable String[] printed(Object[] vectors, int column) {
    try {
      // For the type of a bare NULL the driver would give what is left of another column.
      return typeNames.get(column).matches("\"?NULL\"?")
          ? new String[DriverInternals.length(vectors[column])]
          : DriverInternals.get(
              String[].class, "cast_result_to_strings", result, link.handle(), column);
    } catch (SQLException e) {
      throw fail(e);
    }
  }

  /** The rows of a query whose columns went through {@link Wire#encode}. Threads may share it. */
  public BatchSource batches(List<SqlType> types) {
    return FlatChunks.canCopy(types, typeNames) ? fromChunks(types) : fromArrow(types);
  }

  private BatchSource fromChunks(List<SqlType> types) {
    ByteBuffer forApi = DriverInternals.forApi(result);
    int most = isFixed(types) ? CHUNKS_OF_FIXED_WIDTH : CHUNKS_OF_VARYING_WIDTH;
    return target -> {
      List<ByteBuffer> chunks = new ArrayList<>();
      try {
        fetch(forApi, chunks, most);
        chunks.forEach(chunk -> FlatChunks.copy(chunk, target));
        return !chunks.isEmpty();
      } finally {
        chunks.forEach(FurrowChunks::destroy);
      }
    };
  }

  private synchronized void fetch(ByteBuffer forApi, List<ByteBuffer> chunks, int most) {
    while (chunks.size() < most && !hasEnded()) {
      ByteBuffer chunk = FurrowChunks.fetch(forApi);
      if (chunk != null) {
        chunks.add(chunk);
      } else {
        confirmEnd(forApi);
      }
    }
  }

  /** The C API's fetch gives nothing after a failure too, which it notes in the result. */
  private void confirmEnd(ByteBuffer forApi) {
    String error = DriverInternals.errorOf(forApi);
    if (error != null) {
      throw fail(new SQLException(error));
    }
    ended = true;
  }

  private static boolean isFixed(List<SqlType> types) {
    return types.stream()
        .map(Values::of)
        .noneMatch(each -> each instanceof RangeValues || each instanceof StructValues);
  }

  private synchronized BatchSource fromArrow(List<SqlType> types) {
    long rows =
        ROWS_IN_A_CHUNK * (isFixed(types) ? CHUNKS_OF_FIXED_WIDTH : CHUNKS_OF_VARYING_WIDTH);
    try {
      stream =
          ArrowArrayStream.wrap(
              DriverInternals.get(Long.class, "arrow_stream", result, link.handle(), rows));
    } catch (SQLException e) {
      throw fail(e);
    }
    return target -> {
      try (ArrowArray array = ArrowArray.allocateNew(link.allocator())) {
        if (!fetch(array)) {
          return false;
        }
        try {
          target.addArrow(ArrowView.of(array));
        } finally {
          array.release();
        }
        return true;
      }
    };
  }

  private synchronized boolean fetch(ArrowArray array) {
    if (hasEnded()) {
      return false;
    }
    try {
      requireNonNull(stream).getNext(array);
    } catch (IOException e) {
      throw fail(e);
    }
    ended = array.snapshot().release == 0;
    return !ended;
  }

  /** After a failure, DuckDB would report a clean end to the next reader. */
  private boolean hasEnded() {
    if (failure != null) {
      throw failure;
    }
    if (closed) {
      throw FurrowException.of("the result is closed");
    }
    return ended;
  }

  private FurrowException fail(Exception cause) {
    failure = Errors.of(cause, sql);
    return failure;
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      if (stream != null) {
        stream.release();
      }
      DriverInternals.call("free_result", result);
    }
  }
}
