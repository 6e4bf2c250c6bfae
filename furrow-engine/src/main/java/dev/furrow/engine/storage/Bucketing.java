package dev.furrow.engine.storage;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.ValueReader;
import dev.furrow.data.Values;
import dev.furrow.engine.duckdb.OrderKey;
import java.io.Serializable;
import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.apache.iceberg.util.BucketUtil;

/**
 * Iceberg's bucket transform on each of some columns. A row's <i>cell</i> is its bucket in each, or
 * -1 for a NULL, and is what Iceberg calls its partition.
 */
public record Bucketing(List<Integer> columns, List<Integer> counts) implements Serializable {
  public static final int MOST_BUCKETS = 4096;

  /**
   * Iceberg buckets one column at a time, so the total's prime factors are dealt out in turn. A
   * multiple of the total then has a multiple of each count.
   */
  static Bucketing of(List<Integer> columns, int total) {
    List<Integer> counts = new ArrayList<>(Collections.nCopies(columns.size(), 1));
    for (int prime = 2, left = total; left > 1; prime++) {
      for (int turn = 0; left % prime == 0; turn++, left /= prime) {
        counts.set(turn % counts.size(), counts.get(turn % counts.size()) * prime);
      }
    }
    return new Bucketing(columns, List.copyOf(counts));
  }

  public int total() {
    return counts.stream().reduce(1, (one, other) -> one * other);
  }

  /**
   * The bucket here of a cell of a finer bucketing. Each count here divides that of the same column
   * there, or is 1. NULLs go with bucket 0.
   */
  public int bucketOf(List<Integer> cell, Bucketing finer) {
    int bucket = 0;
    for (int key = 0; key < columns.size(); key++) {
      int count = counts.get(key);
      bucket =
          bucket * count
              + (count == 1
                  ? 0
                  : Math.max(0, cell.get(finer.columns.indexOf(columns.get(key)))) % count);
    }
    return bucket;
  }

  /** Adds each row's cell, as one number. The batch has the table's stored columns. */
  public void number(Batch rows, List<SqlType> types, LongValues target) {
    long[] numbers = new long[rows.size()];
    for (int key = 0; key < columns.size(); key++) {
      Values values = rows.column(columns.get(key));
      SqlType type = types.get(columns.get(key));
      boolean counted = type.fitsLong();
      int count = counts.get(key);
      for (int row = 0; row < numbers.length; row++) {
        int bucket =
            values.isNull(row)
                ? -1
                : counted
                    ? bucket(BucketUtil.hash(ValueReader.asLong(values, row)), count)
                    : values instanceof ByteValues text
                        ? bucket(BucketUtil.hash(text.get(row)), count)
                        : bucket(type, StoredKeys.of(type, values, row), count);
        numbers[row] = numbers[row] * (count + 1) + bucket + 1;
      }
    }
    target.addAll(LongBuffer.wrap(numbers));
  }

  /** The cell of one of {@link #number}'s numbers. */
  List<Integer> cell(long number) {
    Deque<Integer> cell = new ArrayDeque<>();
    long left = number;
    for (int key = counts.size() - 1; key >= 0; left /= counts.get(key--) + 1) {
      cell.push((int) (left % (counts.get(key) + 1)) - 1);
    }
    return List.copyOf(cell);
  }

  static int bucket(SqlType stored, OrderKey value, int count) {
    if (value.equals(OrderKey.NULL)) {
      return -1;
    }
    return bucket(
        stored.fitsLong()
            ? BucketUtil.hash(value.asLong())
            : BucketUtil.hash(
                stored.kind() == SqlType.Kind.DECIMAL
                    ? value.asDigits().toByteArray()
                    : value.asBytes()),
        count);
  }

  private static int bucket(int hash, int count) {
    return (hash & Integer.MAX_VALUE) % count;
  }
}
