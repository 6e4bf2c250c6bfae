package dev.furrow.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.arrow.memory.util.MemoryUtil;

/** Text in UTF-8, or bytes. */
public final class ByteValues extends RangeValues {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private static final VarHandle NATIVE_WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());

  /** Spare bytes at the end, so that whole words can be read and written anywhere. */
  private static final int SLACK = 2 * Long.BYTES;

  private byte[] data = new byte[SLACK];

  public byte[] get(int row) {
    return Arrays.copyOfRange(data, start(row), end(row));
  }

  public String text(int row) {
    return new String(data, start(row), end(row) - start(row), UTF_8);
  }

  /** Eight bytes from a position, the first one highest. Those past the row's end are arbitrary. */
  public long word(int position) {
    return (long) WORDS.get(data, position);
  }

  public int compare(int row, ByteValues other, int otherRow) {
    return Arrays.compareUnsigned(
        data, start(row), end(row), other.data, other.start(otherRow), other.end(otherRow));
  }

  public boolean areEqual(int row, int other) {
    int at = start(row);
    int otherAt = start(other);
    int left = end(row) - at;
    if (left != end(other) - otherAt) {
      return false;
    }
    for (; left > Long.BYTES; left -= Long.BYTES, at += Long.BYTES, otherAt += Long.BYTES) {
      if (word(at) != word(otherAt)) {
        return false;
      }
    }
    return left == 0 || (word(at) ^ word(otherAt)) >>> (Byte.SIZE * (Long.BYTES - left)) == 0;
  }

  public void add(byte[] value) {
    add(value, 0, value.length);
  }

  public void add(byte[] bytes, int from, int length) {
    reserveBytes(length);
    System.arraycopy(bytes, from, data, offsets[size], length);
    endRow(length);
  }

  /** Adds a value from native memory, of which at least eight bytes can be read. */
  public void addNative(long address, long length) {
    reserveBytes(length);
    int at = offsets[size];
    if (length <= SLACK) {
      int tail = Math.max(0, (int) length - Long.BYTES);
      NATIVE_WORDS.set(data, at, MemoryUtil.getLong(address));
      NATIVE_WORDS.set(data, at + tail, MemoryUtil.getLong(address + tail));
    } else {
      MemoryUtil.copyFromMemory(address, data, at, length);
    }
    endRow((int) length);
  }

  public boolean isUtf8(int row) {
    for (int at = start(row); at < end(row); at++) {
      if (data[at] < 0) {
        return Arrays.equals(text(row).getBytes(UTF_8), get(row));
      }
    }
    return true;
  }

  private void reserveBytes(long more) {
    long needed = offsets[size] + more + SLACK;
    if (needed > data.length) {
      data = Arrays.copyOf(data, grown(data.length, needed));
    }
  }

  @Override
  void copyRows(Values source, int[] rows, int from, int to) {
    var bytes = (ByteValues) source;
    long total = 0;
    for (int i = from; i < to; i++) {
      total += bytes.end(rows[i]) - bytes.start(rows[i]);
    }
    reserveBytes(total);
    reserveRows(to - from);
    int at = offsets[size];
    for (int i = from; i < to; i++) {
      int start = bytes.start(rows[i]);
      int length = bytes.end(rows[i]) - start;
      if (length <= SLACK) {
        WORDS.set(data, at, bytes.word(start));
        WORDS.set(data, at + Long.BYTES, bytes.word(start + Long.BYTES));
      } else {
        System.arraycopy(bytes.data, start, data, at, length);
      }
      at += length;
      offsets[++size] = at;
    }
  }

  @Override
  void copyItems(RangeValues source, int from, int to) {
    reserveBytes(to - from);
    System.arraycopy(((ByteValues) source).data, from, data, offsets[size], to - from);
  }

  @Override
  void copyArrowItems(ArrowView view, int from, int to) {
    reserveBytes(to - from);
    view.buffer(2, from, to).get(data, offsets[size], to - from);
  }

  @Override
  void writeItems(ArrowSink parts) {
    parts.buffer(offsets[size]).put(data, 0, offsets[size]);
  }

  @Override
  long dataRoom() {
    return 4L * offsets.length + data.length;
  }

  @Override
  long dataBytes() {
    return 4L * size + offsets[size];
  }

  @Override
  int arrowBuffers() {
    return 3;
  }
}
