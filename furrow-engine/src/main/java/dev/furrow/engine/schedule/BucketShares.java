package dev.furrow.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Ordering;
import dev.furrow.engine.storage.BucketPiece;
import dev.furrow.engine.storage.TableRead;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The shares of a stage that reads laid-out tables: their buckets, of which large ones are cut up.
 */
public final class BucketShares {
  /** A share, and about how many rows it has. */
  public record Sized(Partition partition, @Nullable BucketPiece slice, long rows) {}

  private static final long FEWEST_ROWS_CUT = 200_000;
  private static final int RANGES_FOR_A_THREAD = 2;

  private final List<Operator.Scan> scans;
  private final List<Map<Integer, TableRead>> buckets;
  private final long total;

  public BucketShares(List<Operator.Scan> scans) {
    this.scans = scans;
    this.buckets = scans.stream().map(Operator.Scan::buckets).toList();
    this.total = scans.stream().mapToLong(scan -> scan.read().rows()).sum();
  }

  /** Pieces of a bucket end in any order, so they cannot be kept as one that has an order. */
  public static boolean mayCut(Operator pipeline, boolean keepsPartitions) {
    return !keepsPartitions
        || (pipeline instanceof Operator.Run run
                ? run.products().stream().map(product -> product.shape().delivers())
                : Stream.of(pipeline.delivers()))
            .allMatch(delivers -> delivers.ordering().equals(Ordering.NONE));
  }

  public Stream<Partition> partitions() {
    return buckets.stream()
        .flatMap(each -> each.keySet().stream())
        .distinct()
        .map(Partition::ofBucket);
  }

  public long rowsIn(Partition partition) {
    return buckets.stream()
        .flatMap(each -> Stream.ofNullable(each.get(partition.firstBucket())))
        .mapToLong(TableRead::rows)
        .sum();
  }

  /** Rows that are equal in the keys stay together. */
  public Stream<Sized> cut(Partition partition, int threads) {
    long rows = rowsIn(partition);
    List<BucketPiece> slices =
        threads > 1
                && rows >= 2 * FEWEST_ROWS_CUT
                && scans.stream()
                    .allMatch(
                        scan ->
                            scan.read().lookup() == null && !scan.bucketing().columns().isEmpty())
            ? slices(partition, rows, threads)
            : List.of();
    return slices.size() < 2
        ? Stream.of(new Sized(partition, null, rows))
        : slices.stream().map(slice -> new Sized(partition, slice, rows / slices.size()));
  }

  private List<BucketPiece> slices(Partition partition, long rows, int threads) {
    int largest =
        IntStream.range(0, scans.size())
            .boxed()
            .filter(i -> buckets.get(i).containsKey(partition.firstBucket()))
            .max(Comparator.comparingLong(i -> bucket(i, partition).rows()))
            .orElseThrow();
    TableRead bucket = bucket(largest, partition);
    List<Integer> keys = scans.get(largest).bucketing().columns();
    long most = rows / FEWEST_ROWS_CUT;
    for (int key = 0; key < keys.size(); key++) {
      if (bucket.table().layout().isSortedFirstBy(keys.get(key))) {
        return BucketPiece.byRange(
            bucket,
            keys.get(key),
            key,
            (int)
                Math.min(
                    most,
                    Math.round((double) rows * threads * RANGES_FOR_A_THREAD / (double) total)));
      }
    }
    return BucketPiece.byHash(
        bucket.type(keys.get(0)),
        0,
        (int) Math.min(most, Math.round((double) rows * threads / (double) total)));
  }

  private TableRead bucket(int scan, Partition partition) {
    return requireNonNull(buckets.get(scan).get(partition.firstBucket()));
  }
}
