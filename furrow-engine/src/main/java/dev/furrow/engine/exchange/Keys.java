package dev.furrow.engine.exchange;

import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.ValueReader;
import dev.furrow.data.Values;
import dev.furrow.engine.plan.SortKey;
import java.util.Arrays;
import java.util.List;

/**
 * The hash and the order of rows. Runs and inputs can be merged if their groups follow one another
 * by hash and then by key.
 */
public final class Keys {
  private static final long NAN = Double.doubleToLongBits(Double.NaN);
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private Keys() {}

  /** A fixed-width value as a long of the same order. Zeros are equal, and NaN is greatest. */
  static long word(Values values, int row, boolean floating) {
    long value = ValueReader.asLong(values, row);
    if (!floating) {
      return value;
    }
    double number = Double.longBitsToDouble(value);
    if (Double.isNaN(number)) {
      return NAN;
    }
    return number == 0 ? 0 : value < 0 ? value ^ Long.MAX_VALUE : value;
  }

  /** Fills the start of the array. For one fixed-width key, equal hashes mean equal words. */
  static void hash(Batch batch, List<SortKey> keys, long[] hashes) {
    hash(batch, keys, 0, batch.size(), hashes);
  }

  /** The same for some of the rows. */
  static void hash(Batch batch, List<SortKey> keys, int from, int to, long[] hashes) {
    int size = to - from;
    Arrays.fill(hashes, 0, size, 0);
    for (SortKey key : keys) {
      Values values = batch.column(key.column());
      boolean floating = key.floating();
      if (values instanceof ByteValues bytes) {
        for (int i = 0; i < size; i++) {
          hashes[i] = mix(hashes[i], bytes, from + i);
        }
      } else if (values instanceof LongValues longs && !floating) {
        for (int i = 0; i < size; i++) {
          hashes[i] = mix(hashes[i], longs.get(from + i));
        }
      } else {
        for (int i = 0; i < size; i++) {
          hashes[i] = mix(hashes[i], word(values, from + i, floating));
        }
      }
    }
  }

  /** The hash of a row whose only key has this word. */
  static long hashOfWord(long word) {
    return mix(0, word);
  }

  public static long hash(Batch batch, List<SortKey> keys, int row) {
    long hash = 0;
    for (SortKey key : keys) {
      Values values = batch.column(key.column());
      hash =
          values instanceof ByteValues bytes
              ? mix(hash, bytes, row)
              : mix(hash, word(values, row, key.floating()));
    }
    return hash;
  }

  /** Compares two rows, whose batches may hold the keys in different columns. */
  public static int compare(
      Batch left,
      int leftRow,
      List<SortKey> leftKeys,
      Batch right,
      int rightRow,
      List<SortKey> rightKeys) {
    for (int i = 0; i < leftKeys.size(); i++) {
      SortKey key = leftKeys.get(i);
      Values one = left.column(key.column());
      Values other = right.column(rightKeys.get(i).column());
      if (one.isNull(leftRow) != other.isNull(rightRow)) {
        return one.isNull(leftRow) == key.nullsFirst() ? -1 : 1;
      }
      int order =
          one instanceof ByteValues bytes
              ? bytes.compare(leftRow, (ByteValues) other, rightRow)
              : Long.compare(
                  word(one, leftRow, key.floating()), word(other, rightRow, key.floating()));
      if (order != 0) {
        return key.descending() ? -Integer.signum(order) : order;
      }
    }
    return 0;
  }

  private static long mix(long seed, ByteValues bytes, int row) {
    int at = bytes.start(row);
    int end = bytes.end(row);
    long hash = seed + end - at;
    for (; end - at > Long.BYTES; at += Long.BYTES) {
      hash = mix(hash, bytes.word(at));
    }
    return mix(hash, at == end ? 0 : bytes.word(at) >>> (Byte.SIZE * (Long.BYTES - (end - at))));
  }

  /** Each step can be undone, so different words never collide under one seed. */
  private static long mix(long seed, long word) {
    long hash = (seed * 31 + word) * GOLDEN_RATIO;
    hash = (hash ^ (hash >>> 32)) * GOLDEN_RATIO;
    return hash ^ (hash >>> 32);
  }
}
