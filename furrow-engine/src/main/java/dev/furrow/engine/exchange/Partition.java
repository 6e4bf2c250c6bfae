package dev.furrow.engine.exchange;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** A range of an exchange's buckets. */
public record Partition(int firstBucket, int endBucket, long rows) {
  /** Few enough to be sorted within a core's cache. */
  private static final long ROWS_WANTED = 24_000;

  /** So that a small input with a slow function still keeps every thread busy. */
  private static final int WANTED_PER_THREAD = 16;

  /** Cuts exchanges at the same buckets. The largest comes first, so that none is left for last. */
  public static List<Partition> of(List<HashExchange> exchanges, int threads) {
    long[] rows = new long[HashExchange.BUCKETS];
    Arrays.setAll(rows, bucket -> exchanges.stream().mapToLong(each -> each.rowsIn(bucket)).sum());
    long wanted = Math.min(ROWS_WANTED, Arrays.stream(rows).sum() / threads / WANTED_PER_THREAD);
    List<Partition> partitions = new ArrayList<>();
    int first = 0;
    long count = 0;
    for (int bucket = 0; bucket < rows.length; bucket++) {
      count += rows[bucket];
      if (count > 0 && (bucket + 1 == rows.length || count + rows[bucket + 1] > wanted)) {
        partitions.add(new Partition(first, bucket + 1, count));
        first = bucket + 1;
        count = 0;
      }
    }
    partitions.sort(Comparator.comparingLong(Partition::rows).reversed());
    return partitions;
  }
}
