package dev.furrow.data;

import java.nio.IntBuffer;
import java.util.Arrays;

/** 32-bit values. */
public final class IntValues extends Values {
  private int[] data = new int[0];

  public int get(int row) {
    return data[row];
  }

  /** Copies rows to the start of an array. */
  public void widen(int from, int to, long[] target) {
    int[] values = data;
    for (int i = 0; i < to - from; i++) {
      target[i] = values[from + i];
    }
  }

  public void add(int value) {
    reserve(1);
    data[size++] = value;
  }

  public void addAll(IntBuffer values) {
    reserve(values.remaining());
    values.get(values.position(), data, size, values.remaining());
    size += values.remaining();
  }

  public void addLowHalves(long[] values, int count) {
    reserve(count);
    int[] target = data;
    int first = size;
    for (int i = 0; i < count; i++) {
      target[first + i] = (int) values[i];
    }
    size += count;
  }

  @Override
  public boolean intsFit(int bits) {
    int used = 0;
    for (int row = 0; row < size; row++) {
      used |= data[row] ^ (data[row] >> (Integer.SIZE - 1));
    }
    return used >>> (bits - 1) == 0;
  }

  private void reserve(int more) {
    if (more > data.length - size) {
      data = Arrays.copyOf(data, grown(data.length, (long) size + more));
    }
  }

  @Override
  void addBlank() {
    add(0);
  }

  @Override
  void blank(int row) {
    data[row] = 0;
  }

  @Override
  void copyRange(Values source, int from, int to) {
    reserve(to - from);
    System.arraycopy(((IntValues) source).data, from, data, size, to - from);
    size += to - from;
  }

  @Override
  void copyRows(Values source, int[] rows, int from, int to) {
    reserve(to - from);
    int[] values = ((IntValues) source).data;
    int[] target = data;
    int shift = size - from;
    for (int i = from; i < to; i++) {
      target[shift + i] = values[rows[i]];
    }
    size += to - from;
  }

  @Override
  void copyArrow(ArrowView view, int from, int to) {
    reserve(to - from);
    view.buffer(1, 4L * from, 4L * to).asIntBuffer().get(data, size, to - from);
    size += to - from;
  }

  @Override
  void writeData(ArrowSink parts) {
    parts.buffer(dataBytes()).asIntBuffer().put(data, 0, size);
  }

  @Override
  long dataRoom() {
    return 4L * data.length;
  }

  @Override
  long dataBytes() {
    return 4L * size;
  }
}
