package dev.furrow.engine.storage;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Parquet's DELTA_BINARY_PACKED: blocks of the differences between neighbours, bit-packed. */
final class DeltaDecoder {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A wider number may lie in nine bytes. */
  private static final int MOST_BITS_IN_A_WORD = 57;

  private long[] numbers = new long[1];

  /**
   * Reads from a buffer that wraps a whole array, and leaves it after the numbers. Those of a
   * 32-bit column are right in their low half. The result is valid until the next call.
   */
  @SuppressWarnings("ByteBufferBackingArray")
  long[] decode(ByteBuffer source, int count) {
    numbers = numbers.length < count ? new long[count] : numbers;
    int blockSize = (int) unsigned(source);
    int parts = (int) unsigned(source);
    int partSize = blockSize / parts;
    if (unsigned(source) != count) {
      throw new IllegalStateException(
          "a page of a laid-out table does not hold " + count + " values");
    }
    numbers[0] = signed(source);
    for (int done = 1; done < count; ) {
      long leastStep = signed(source);
      int widths = source.position();
      int at = widths + parts;
      for (int part = 0; part < parts && done < count; part++, done += partSize) {
        int bits = source.get(widths + part);
        unpack(source.array(), at, bits, leastStep, done, Math.min(count, done + partSize));
        at += partSize * bits / Byte.SIZE;
      }
      source.position(at);
    }
    return numbers;
  }

  private void unpack(byte[] bytes, int start, int bits, long leastStep, int from, int to) {
    long[] target = numbers;
    long mask = bits == 0 ? 0 : -1L >>> (Long.SIZE - bits);
    long number = target[from - 1];
    for (int i = from, bit = 0; i < to; i++, bit += bits) {
      int at = start + (bit >>> 3);
      long step = (long) WORDS.get(bytes, at) >>> (bit & 7);
      if (bits > MOST_BITS_IN_A_WORD) {
        step |= (long) bytes[at + Long.BYTES] << 1 << (Long.SIZE - 1 - (bit & 7));
      }
      number += leastStep + (step & mask);
      target[i] = number;
    }
  }

  private static long signed(ByteBuffer source) {
    long zigzag = unsigned(source);
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  private static long unsigned(ByteBuffer source) {
    long number = 0;
    byte next = -1;
    for (int shift = 0; next < 0; shift += 7) {
      next = source.get();
      number |= (next & 0x7FL) << shift;
    }
    return number;
  }
}
