package dev.furrow.jdbc;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.data.PortableSchema;
import dev.furrow.data.PortableWriter;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.schedule.Rows;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.pojo.Schema;
import org.jspecify.annotations.Nullable;

/** A query's rows, as Arrow. */
final class ArrowResult extends ArrowReader {
  private final Conversation conversation;
  private final Stop stop;
  private final Schema schema;
  private final RowStream<byte[]> messages;
  private @Nullable BatchSource source;
  private long bytes;

  /** On the session's thread. */
  ArrowResult(BufferAllocator allocator, Conversation conversation, Tokens query, Stop stop)
      throws SQLException {
    super(allocator);
    this.conversation = conversation;
    this.stop = stop;
    ResultColumns columns = conversation.describe(query);
    String zone = conversation.client().timeZone();
    List<SqlType> types = new ArrayList<>();
    List<org.apache.arrow.vector.types.pojo.Field> fields = new ArrayList<>();
    var list = new StringJoiner(", ");
    for (int column = 1; column <= columns.getColumnCount(); column++) {
      SqlType own = conversation.client().type(columns.getColumnTypeName(column), true);
      SqlType type = forOthers(own);
      types.add(type);
      fields.add(PortableSchema.shape(columns.getColumnLabel(column), type, zone).toField());
      list.add(Wire.encode(type.equals(own) ? "c" + column : Wire.typed("c" + column, type), type));
    }
    this.schema = new Schema(fields);
    String names =
        IntStream.rangeClosed(1, types.size()).mapToObj(i -> "c" + i).collect(joining(", "));
    Tokens encoded =
        Tokens.of(
            "SELECT",
            list,
            "FROM (",
            new Tokens.Stretch(query, 0, query.size()),
            ") AS furrow_result(" + names + ")");
    var writer = new PortableWriter(types);
    this.messages =
        conversation.stream(
            conversation.start(encoded, stop, warning -> {}),
            stop,
            byte[].class,
            rows -> message(rows, types, writer));
  }

  /** Few readers of Arrow take a decimal of 256 bits, and none takes a VARIANT's bytes. */
  private static SqlType forOthers(SqlType type) {

    return switch (type.kind()) {
      case HUGEINT, UHUGEINT -> SqlType.decimal(ValueKind.MOST_DIGITS, 0);
      case VARIANT -> SqlType.of(SqlType.Kind.JSON);
      default -> Types.withParts(type, ArrowResult::forOthers);
    };
  }

  boolean isOf(Conversation other) {
    return conversation == other;
  }

  private Optional<byte[]> message(Rows rows, List<SqlType> types, PortableWriter writer) {
    Batch batch =
        rows.read(
            outcome -> {
              source = source == null ? outcome.batches(types) : source;
              var fetched = new Batch(types);
              for (boolean more = true; more && fetched.size() == 0; ) {
                more = source.readInto(fetched);
              }
              return fetched;
            },
            Batch::size);
    return Optional.of(batch)
        .filter(some -> some.size() > 0)
        .map(writer::write)
        .map(message -> ByteBuffer.allocate(message.remaining()).put(message).array());
  }

  @Override
  public boolean loadNextBatch() throws IOException {
    prepareLoadNextBatch();
    try {
      Optional<byte[]> message = conversation.call(stop, 0, messages::next);
      if (message.isPresent()) {
        bytes += message.get().length;
        loadRecordBatch(
            MessageSerializer.deserializeRecordBatch(
                new ReadChannel(Channels.newChannel(new ByteArrayInputStream(message.get()))),
                allocator));
      }
      return message.isPresent();
    } catch (SQLException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public long bytesRead() {
    return bytes;
  }

  @Override
  protected Schema readSchema() {
    return schema;
  }

  @Override
  protected void closeReadSource() throws IOException {
    try {
      conversation.close(messages, stop);
    } catch (SQLException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
