package dev.furrow.engine.exchange;

import dev.furrow.api.SqlType;
import dev.furrow.data.ArrowParts;
import dev.furrow.data.ArrowSchemas;
import dev.furrow.data.ArrowView;
import dev.furrow.data.Batch;
import dev.furrow.engine.error.FurrowException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.WriteChannel;
import org.apache.arrow.vector.ipc.message.ArrowBlock;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.jspecify.annotations.Nullable;

/** An Arrow IPC stream on disk. One thread writes it at a time, and any may read its blocks. */
final class SpillFile implements AutoCloseable {
  /** One batch of a file. */
  record Block(SpillFile file, ArrowBlock place) {
    void readInto(Batch target) {
      file.read(place, target);
    }
  }

  private final Workspace workspace;
  private final FileChannel channel;
  private final BufferedChannel buffered;
  private final WriteChannel writer;
  private @Nullable List<SqlType> unwrittenSchema;

  SpillFile(List<SqlType> types, Workspace workspace) {
    this.workspace = workspace;
    this.unwrittenSchema = types;
    try {
      Path path = Files.createTempFile(workspace.folder().path(), "spill-", ".arrows");
      this.channel =
          FileChannel.open(
              path,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw failure(workspace, e);
    }
    this.buffered = new BufferedChannel(channel, workspace.allocator());
    this.writer = new WriteChannel(buffered);
  }

  Block write(Batch batch) {
    Block block = append(batch);
    flush();
    return block;
  }

  /** The block can be read only after a flush. */
  Block append(Batch batch) {
    workspace.stop().check();
    try (ArrowRecordBatch message = ArrowParts.message(batch, workspace.allocator())) {
      if (unwrittenSchema != null) {
        MessageSerializer.serialize(writer, ArrowSchemas.of(unwrittenSchema));
        unwrittenSchema = null;
      }
      return new Block(this, MessageSerializer.serialize(writer, message));
    } catch (IOException e) {
      throw failure(workspace, e);
    }
  }

  void flush() {
    try {
      buffered.flush();
    } catch (IOException e) {
      throw failure(workspace, e);
    }
  }

  private void read(ArrowBlock place, Batch target) {
    workspace.stop().check();
    try (ArrowRecordBatch message =
        MessageSerializer.deserializeRecordBatch(
            new ReadChannel(from(place.getOffset())), place, workspace.allocator())) {
      target.addArrow(ArrowView.of(message, target));
    } catch (IOException e) {
      throw FurrowException.io("read spilled rows", e);
    }
  }

  private ReadableByteChannel from(long offset) {
    return new ReadableByteChannel() {
      private long position = offset;

      @Override
      public int read(ByteBuffer target) throws IOException {
        int count = channel.read(target, position);
        position += Math.max(0, count);
        return count;
      }

      @Override
      public boolean isOpen() {
        return channel.isOpen();
      }

      @Override
      public void close() {}
    };
  }

  private static FurrowException failure(Workspace workspace, IOException cause) {
    return FurrowException.io(
        "spill rows to " + workspace.folder().path() + " (TMPDIR chooses the place)", cause);
  }

  @Override
  public void close() {
    try {
      buffered.close();
    } catch (IOException e) {
      throw FurrowException.io("remove spilled rows", e);
    }
  }
}
