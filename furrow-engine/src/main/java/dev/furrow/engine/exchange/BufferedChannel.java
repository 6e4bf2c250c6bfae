package dev.furrow.engine.exchange;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.WritableByteChannel;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.jspecify.annotations.Nullable;

/** Joins the many small writes of Arrow's messages. It holds memory only until it is flushed. */
final class BufferedChannel implements WritableByteChannel {
  private static final int BYTES = 256 << 10;

  private final WritableByteChannel target;
  private final BufferAllocator allocator;
  private @Nullable ArrowBuf buffer;
  private int filled;

  BufferedChannel(WritableByteChannel target, BufferAllocator allocator) {
    this.target = target;
    this.allocator = allocator;
  }

  @Override
  public synchronized int write(ByteBuffer source) throws IOException {
    if (!isOpen()) {
      throw new ClosedChannelException();
    }
    if (filled == BYTES) {
      flush();
    }
    if (buffer == null) {
      buffer = allocator.buffer(BYTES);
    }
    int count = Math.min(source.remaining(), BYTES - filled);
    buffer.nioBuffer(filled, count).put(source.slice(source.position(), count));
    source.position(source.position() + count);
    filled += count;
    return count;
  }

  synchronized void flush() throws IOException {
    if (buffer != null) {
      for (ByteBuffer bytes = buffer.nioBuffer(0, filled); bytes.hasRemaining(); ) {
        target.write(bytes);
      }
      release();
    }
  }

  private void release() {
    if (buffer != null) {
      buffer.close();
    }
    buffer = null;
    filled = 0;
  }

  @Override
  public boolean isOpen() {
    return target.isOpen();
  }

  /** Drops what has not been flushed. */
  @Override
  public synchronized void close() throws IOException {
    try (target) {
      release();
    }
  }
}
