package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.duckdb.Comparables;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Ranges;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.OrderedMerge;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.SortKey;
import dev.furrow.engine.storage.BucketPiece;
import dev.furrow.engine.storage.ChunkDecoder;
import dev.furrow.engine.storage.DirectReader;
import dev.furrow.engine.storage.Layout;
import dev.furrow.engine.storage.TableRead;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a share of a laid-out table straight from its files. */
final class ScanStep extends Step implements AutoCloseable {
  private final Operator.Scan scan;
  private final TaskContext context;
  private final Meters.Meter meter;
  private final Map<Integer, TableRead> buckets;

  private final ChunkDecoder decoder = new ChunkDecoder();

  /** Batches that earlier shares are done with. */
  private final Deque<Batch> spare = new ArrayDeque<>();

  /** What the present share holds open. */
  private final Resources open = new Resources();

  ScanStep(Operator.Scan scan, Steps steps) {
    super(scan, steps);
    this.scan = scan;
    this.context = steps.context;
    this.meter = steps.meter(scan);
    this.buckets = scan.buckets();
  }

  private TableRead of(Share share) {
    TableRead none = scan.read().withParts(List.of());
    TableRead bucket =
        share.partition() == null
            ? none
            : share.partition().equals(Partition.ALL)
                ? scan.read()
                : buckets.getOrDefault(share.partition().firstBucket(), none);
    BucketPiece slice = share.slice();
    return slice == null ? bucket : slice.of(bucket, scan.bucketing());
  }

  private TableRead begin(Share share) {
    close();
    TableRead read = of(share);
    if (share.first()) {
      meter.executed();
    }
    if (read.lookup() == null) {
      meter.time(() -> read.parts().forEach(read::verify));
      meter.in(share.slice() == null || share.slice().first() ? read.rows() : 0);
    }
    return read;
  }

  boolean isEmpty(Share share) {
    return of(share).parts().isEmpty();
  }

  /** A query for the share's batches, unless they need more than SQL. Nothing is read yet. */
  Optional<String> asSql(Share share, boolean inOrder) {
    if (scan.read().lookup() != null || (inOrder && runs(of(share)).size() > 1)) {
      return Optional.empty();
    }
    TableRead read = begin(share);
    meter.out(share.slice() == null || share.slice().first() ? read.rows() : 0, 0);
    return Optional.of(encoded(read, scan.types().size(), List.of()));
  }

  private List<TableRead> runs(TableRead read) {
    return scan.order().isEmpty()
        ? List.of(read)
        : read.parts().stream()
            .collect(Collectors.groupingBy(part -> part.file().run()))
            .values()
            .stream()
            .map(read::withParts)
            .toList();
  }

  /** The first columns, and then keys that are computed from any. */
  private static String encoded(TableRead read, int width, List<String> keys) {
    return Stream.concat(
            IntStream.range(0, width).mapToObj(i -> Wire.encode("c" + i, read.types().get(i))),
            keys.stream())
        .collect(joining(", ", "SELECT ", " FROM (" + read.sql() + ")"));
  }

  private BatchSource query(String sql, List<SqlType> types) {
    Link link = context.links().borrow(open);
    open.add(link.interruptOn(context.stop()));
    return open.add(meter.timed(() -> link.run(SqlText.of(sql)))).batches(types);
  }

  /** In no order. */
  @Override
  BatchSource source(Share share) {
    TableRead read = begin(share);
    if (read.parts().isEmpty()) {
      return target -> false;
    }
    return metered(
        read.lookup() == null
            ? direct(read, scan.types().size(), share)
                .orElseGet(() -> query(encoded(read, scan.types().size(), List.of()), scan.types()))
            : fromIndex(read));
  }

  private Optional<BatchSource> direct(TableRead read, int width, Share share) {
    BucketPiece slice = share.slice();
    if (slice == null) {
      return DirectReader.of(read, width, 0, Ranges.ALL, decoder);
    }
    return Optional.ofNullable(slice.values())
        .flatMap(
            values ->
                DirectReader.of(
                    read,
                    width,
                    read.columns().indexOf(scan.bucketing().columns().get(slice.key())),
                    values,
                    decoder));
  }

  private BatchSource fromIndex(TableRead read) {
    Deque<TableRead.Part> left = new ArrayDeque<>(read.parts());
    var current = new AtomicReference<BatchSource>(target -> false);
    return target -> {
      if (requireNonNull(current.get()).readInto(target)) {
        return true;
      }
      close();
      TableRead.Part next = left.poll();
      current.set(next == null ? none -> false : read.lookUp(next, meter::in, open));
      return next != null;
    };
  }

  private BatchSource metered(BatchSource source) {
    return target -> {
      context.stop().check();
      int rows = target.size();
      long bytes = target.bytes();
      boolean more = meter.timed(() -> source.readInto(target));
      meter.out(target.size() - rows, target.bytes() - bytes);
      return more;
    };
  }

  @Override
  Spool.Reader batches(Share share) {
    if (runs(of(share)).size() <= 1) {
      return Spool.Reader.reusing(source(share), scan.types(), spare);
    }
    TableRead read = begin(share);
    Comparables comparables = context.settings().comparables();
    int width = scan.types().size();
    List<SqlType> types = new ArrayList<>(scan.types());
    List<String> keys = new ArrayList<>();
    List<SortKey> order = new ArrayList<>();
    List<Integer> columns = new ArrayList<>(read.columns().subList(0, width));
    for (Layout.Sort sort : scan.order()) {
      int column = read.columns().indexOf(sort.column());
      SqlType type = read.type(sort.column());
      boolean plain = comparables.comparesAsItIs(type);
      order.add(
          new SortKey(
              plain && column < width ? column : types.size(),
              type.isFloatingPoint(),
              sort.descending(),
              sort.nullsFirst()));
      if (!plain || column >= width) {
        keys.add(plain ? Wire.encode("c" + column, type) : comparables.sortKey("c" + column, type));
        types.add(plain ? type : SqlType.BLOB);
        columns.addAll(plain ? List.of(sort.column()) : List.of());
      }
    }
    // Where all keys are plain columns, they are the read's next ones.
    TableRead keyed = read.withColumns(columns);
    var merge =
        new OrderedMerge(
            runs(read).stream()
                .map(
                    run ->
                        metered(
                            Optional.of(keyed.withParts(run.parts()))
                                .filter(unused -> columns.size() == types.size())
                                .flatMap(plain -> direct(plain, types.size(), share))
                                .orElseGet(() -> query(encoded(run, width, keys), types))))
                .toList(),
            types,
            order);
    List<Integer> given = IntStream.range(0, width).boxed().toList();
    return () -> Optional.ofNullable(merge.next()).map(batch -> batch.pick(given)).orElse(null);
  }

  @Override
  void push(Share share, Consumer<Batch> sink) {
    batches(share).drain(sink);
  }

  @Override
  public void close() {
    open.close();
  }
}
