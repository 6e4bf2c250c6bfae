package dev.furrow.runner.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.data.Json;
import dev.furrow.data.JsonWriter;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StreamCorruptedException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Messages over a pair of pipes. Each is a mark, a count of parts, and each part with its length:
 * first a JSON object, then its attachments. Numbers are 32-bit and big-endian.
 */
public final class Channel {
  /** Its attachments are valid until the next message is received. */
  public record Message(Json header, List<ByteBuffer> attachments) {
    public String op() {
      return header.get("op").text();
    }

    public boolean has(String name) {
      return header.has(name);
    }

    public Json get(String name) {
      return header.get(name);
    }
  }

  private static final int MARK = 0x46525731;
  private static final int MOST_PARTS = 1 << 16;

  /** Half a pipe, so that one side can write while the other reads. */
  private static final int CHUNK = 32 << 10;

  private final DataInputStream in;
  private final DataOutputStream out;
  private byte[] received = new byte[CHUNK];

  public Channel(InputStream in, OutputStream out) {
    this.in = new DataInputStream(new BufferedInputStream(in));
    this.out = new DataOutputStream(new BufferedOutputStream(out));
  }

  public void send(Map<String, ?> header, List<ByteBuffer> attachments) throws IOException {
    out.writeInt(MARK);
    out.writeInt(1 + attachments.size());
    write(ByteBuffer.wrap(JsonWriter.write(header).getBytes(UTF_8)));
    for (ByteBuffer attachment : attachments) {
      write(attachment);
    }
    out.flush();
  }

  @SuppressWarnings("ByteBufferBackingArray") // All are on the heap, and the offset is counted.
  private void write(ByteBuffer part) throws IOException {
    out.writeInt(part.remaining());
    for (int at = part.position(); at < part.limit(); at += CHUNK) {
      out.write(part.array(), part.arrayOffset() + at, Math.min(CHUNK, part.limit() - at));
    }
  }

  /**
   * Waits for the next message.
   *
   * @throws EOFException if the other side has gone
   */
  public Message receive() throws IOException {
    int count = in.readInt() == MARK ? in.readInt() : 0;
    if (count < 1 || count > MOST_PARTS) {
      throw damaged();
    }
    int[] starts = new int[count + 1];
    for (int i = 0; i < count; i++) {
      starts[i + 1] = read(starts[i], in.readInt());
    }
    String text = new String(received, 0, starts[1], UTF_8);
    try {
      return new Message(
          Json.parse(text),
          IntStream.range(1, count)
              .mapToObj(
                  i ->
                      ByteBuffer.wrap(received)
                          .slice(starts[i], starts[i + 1] - starts[i])
                          .order(ByteOrder.LITTLE_ENDIAN))
              .toList());
    } catch (UncheckedIOException | StackOverflowError e) {
      throw damaged();
    }
  }

  /** The room grows with the bytes that come, so a false length costs nothing. */
  private int read(int start, int length) throws IOException {
    if (length < 0 || length > Integer.MAX_VALUE - CHUNK - start) {
      throw damaged();
    }
    int end = start + length;
    for (int at = start; at < end; at += Math.min(CHUNK, end - at)) {
      if (at + CHUNK > received.length) {
        received =
            Arrays.copyOf(received, (int) Math.min(Integer.MAX_VALUE - 8, 2L * received.length));
      }
      in.readFully(received, at, Math.min(CHUNK, end - at));
    }
    return end;
  }

  private static IOException damaged() {
    return new StreamCorruptedException("something other than a message came through the pipe");
  }
}
