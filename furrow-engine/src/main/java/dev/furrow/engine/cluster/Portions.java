package dev.furrow.engine.cluster;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Pipelines;
import dev.furrow.engine.plan.Spread;
import dev.furrow.engine.schedule.BucketShares;
import dev.furrow.engine.storage.BucketPiece;
import dev.furrow.engine.storage.Bucketing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Divides a stage's input among tasks. Unless rows lie by key, tasks follow the order of the rows.
 */
final class Portions {
  /** A task costs about as much as so many plain rows. */
  private static final double FEWEST_ROWS = 500_000;

  private static final double MOST_ROWS = 8_000_000;
  private static final int TASKS_FOR_A_SLOT = 4;

  /** Larger inputs that every task needs are read from the work folder. */
  private static final long MOST_BYTES_BROADCAST = 64L << 20;

  private static final class Draft {
    private final Map<Integer, Portion.Supply> supplies = new HashMap<>();
    private final List<Cluster.Tap> taps = new ArrayList<>();
    private @Nullable BucketPiece slice;
  }

  private final Operator root;
  private final Map<Integer, RemoteRows> inputs;
  private final int slots;
  private final double cost;
  private final List<Operator> split;
  private final List<Draft> drafts = new ArrayList<>();

  /**
   * {@code inputs} has the kept rows by the ids of their leaves, and {@code cost} is that of a row
   * in plain copies.
   */
  Portions(Operator root, Map<Integer, RemoteRows> inputs, int slots, double cost) {
    this.root = root;
    this.inputs = inputs;
    this.slots = slots;
    this.cost = Math.max(1, cost);
    Set<Integer> seen = new HashSet<>();
    this.split =
        Pipelines.splitLeaves(Pipelines.of(root)).stream()
            .filter(leaf -> seen.add(leaf.id()))
            .toList();
  }

  /** What every task gets. */
  Map<Integer, Portion.Supply> common() {
    Map<Integer, Portion.Supply> supplies = new HashMap<>();
    inputs.forEach(
        (id, rows) -> {
          if (split.stream().noneMatch(leaf -> leaf.id() == id)) {
            rows.settle();
            supplies.put(
                id,
                Lot.bytes(rows.lots()) <= MOST_BYTES_BROADCAST
                    ? new Portion.Whole(rows.broadcast())
                    : new Portion.Lots(
                        rows.lots().stream().map(Lot::unplaced).toList(),
                        -1,
                        0,
                        Lot.rows(rows.lots())));
          }
        });
    return supplies;
  }

  /** At least one, as a function may give rows for none. */
  List<Cluster.Task> tasks() {
    if (split.stream().allMatch(leaf -> leaf.delivers().spread() == Spread.ONE_PLACE)) {
      Draft only = newDraft();
      split.forEach(
          leaf ->
              supply(
                  only,
                  leaf,
                  IntStream.range(0, lots(leaf).size()).boxed().toList(),
                  0,
                  Long.MAX_VALUE));
    } else if (split.get(0).delivers().spread() == Spread.BY_KEY) {
      byKey();
    } else {
      split.forEach(this::anyhow);
    }
    if (drafts.isEmpty()) {
      newDraft();
    }
    return IntStream.range(0, drafts.size())
        .mapToObj(
            task ->
                new Cluster.Task(
                    new Portion(task, drafts.get(task).slice, drafts.get(task).supplies),
                    drafts.get(task).taps))
        .toList();
  }

  private long rowsForATask(long rows) {
    double tasks =
        Math.max(
            Math.max(slots, Math.min(TASKS_FOR_A_SLOT * slots, (double) rows * cost / FEWEST_ROWS)),
            (double) rows / MOST_ROWS);
    // Whole waves, so that no slot waits while the last task runs.
    return Math.max(1, (long) Math.ceil((double) rows / (Math.floor(tasks / slots) * slots)));
  }

  private void anyhow(Operator leaf) {
    if (leaf instanceof Operator.FileScan files) {
      IntStream.range(0, files.read().pieces().size())
          .forEach(piece -> newDraft().supplies.put(leaf.id(), new Portion.FilePiece(piece)));
    } else if (leaf instanceof Operator.Scan scan) {
      scan.read()
          .split(rowsForATask(scan.read().rows()))
          .forEach(parts -> newDraft().supplies.put(leaf.id(), new Portion.TableParts(parts)));
    } else {
      List<Lot> lots = lots(leaf);
      long step = rowsForATask(Lot.rows(lots));
      long skip = 0;
      for (int first = 0; first < lots.size(); ) {
        List<Integer> touched = new ArrayList<>();
        for (long reach = -skip; reach < step && first + touched.size() < lots.size(); ) {
          reach += lots.get(first + touched.size()).rows();
          touched.add(first + touched.size());
        }
        supply(newDraft(), leaf, touched, skip, step);
        for (skip += step; first < lots.size() && skip >= lots.get(first).rows(); first++) {
          skip -= lots.get(first).rows();
        }
      }
    }
  }

  private void byKey() {
    var buckets =
        new BucketShares(
            split.stream()
                .filter(Operator.Scan.class::isInstance)
                .map(Operator.Scan.class::cast)
                .toList());
    List<Operator> stored = split.stream().filter(Operator.Stored.class::isInstance).toList();
    Map<Partition, Long> sizes =
        new TreeMap<>(
            Comparator.comparingInt(Partition::firstBucket).thenComparingInt(Partition::split));
    buckets.partitions().forEach(bucket -> sizes.put(bucket, buckets.rowsIn(bucket)));
    stored.forEach(
        leaf -> lots(leaf).forEach(lot -> sizes.merge(lot.partition(), lot.rows(), Long::sum)));
    long step = rowsForATask(sizes.values().stream().mapToLong(Long::longValue).sum());
    boolean cuts =
        stored.isEmpty()
            && BucketShares.mayCut(Pipelines.of(root), Pipelines.keepsPartitions(root));
    Set<Partition> group = new HashSet<>();
    long rows = 0;
    for (Map.Entry<Partition, Long> next : sizes.entrySet()) {
      if (cuts && next.getValue() > 2 * step) {
        buckets
            .cut(next.getKey(), slots)
            .forEach(share -> add(Set.of(next.getKey())).slice = share.slice());
        continue;
      }
      if (!group.isEmpty() && rows + next.getValue() / 2 > step) {
        add(group);
        group = new HashSet<>();
        rows = 0;
      }
      group.add(next.getKey());
      rows += next.getValue();
    }
    if (!group.isEmpty()) {
      add(group);
    }
  }

  private Draft add(Set<Partition> partitions) {
    Draft draft = newDraft();
    for (Operator leaf : split) {
      if (leaf instanceof Operator.Scan scan) {
        Bucketing own = scan.read().table().layout().clustering();
        draft.supplies.put(
            leaf.id(),
            new Portion.TableParts(
                scan.read().parts().stream()
                    .filter(
                        part ->
                            partitions.contains(
                                Partition.ofBucket(
                                    scan.bucketing().bucketOf(part.file().cell(), own))))
                    .toList()));
      } else {
        List<Lot> lots = lots(leaf);
        supply(
            draft,
            leaf,
            IntStream.range(0, lots.size())
                .filter(lot -> partitions.contains(lots.get(lot).partition()))
                .boxed()
                .toList(),
            0,
            Long.MAX_VALUE);
      }
    }
    return draft;
  }

  private void supply(Draft draft, Operator leaf, List<Integer> chosen, long skip, long take) {
    RemoteRows rows = requireNonNull(inputs.get(leaf.id()));
    List<Cluster.Tap> taps =
        chosen.stream()
            .flatMap(lot -> rows.tap(lot, leaf.depth() < root.depth()).stream())
            .toList();
    List<Lot> lots =
        chosen.stream()
            .map(rows.lots()::get)
            .map(lot -> leaf.delivers().spread() == Spread.BY_KEY ? lot : lot.unplaced())
            .toList();
    draft.supplies.put(
        leaf.id(),
        new Portion.Lots(
            lots,
            taps.isEmpty() ? -1 : draft.taps.size(),
            skip,
            Math.min(take, Lot.rows(lots) - skip)));
    draft.taps.addAll(taps);
  }

  private List<Lot> lots(Operator leaf) {
    return requireNonNull(inputs.get(leaf.id())).lots();
  }

  private Draft newDraft() {
    drafts.add(new Draft());
    return drafts.get(drafts.size() - 1);
  }
}
