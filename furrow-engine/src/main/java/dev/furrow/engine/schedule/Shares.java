package dev.furrow.engine.schedule;

import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.exchange.Storage;
import dev.furrow.engine.plan.Costs;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Pipelines;
import dev.furrow.engine.plan.Spread;
import dev.furrow.engine.remote.Code;
import dev.furrow.engine.remote.RemoteCall;
import dev.furrow.engine.storage.BucketPiece;
import dev.furrow.engine.task.Share;
import dev.furrow.engine.task.TaskContext;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Divides a stage's input among its tasks, which pull their work so that uneven shares even out.
 */
final class Shares {
  /** {@code rows} is 0 for files that DuckDB reads by itself. */
  record Dealt(Share share, long rows) {
    boolean isEmpty() {
      return share.partition() == null && share.morsel() == null;
    }
  }

  private final Queue<BucketShares.Sized> partitions = new ArrayDeque<>();
  private final @Nullable Morsels morsels;
  private final boolean single;
  private final long knownRows;
  private boolean begun;

  /**
   * {@code keepsPartitions}: whether the stage's rows are kept under the partitions that they were
   * in.
   */
  Shares(
      Operator root,
      boolean keepsPartitions,
      LocalJob job,
      Function<Operator.Query, BatchSource> opener) {
    this.begun = !job.allotment().first();
    List<Operator> leaves = Pipelines.splitLeaves(root);
    TaskContext context = job.context();
    List<PlannedCall> calls =
        Pipelines.inTask(root)
            .filter(Operator.Run.class::isInstance)
            .map(run -> context.calls().apply(((Operator.Run) run).call()))
            .toList();
    double cost = calls.stream().mapToDouble(PlannedCall::costOfRow).max().orElse(1);
    boolean runsSql = Pipelines.runsSql(root);
    this.single = leaves.stream().allMatch(leaf -> leaf.delivers().spread() == Spread.ONE_PLACE);
    boolean unplaced = !single && leaves.get(0).delivers().spread() == Spread.ANYHOW;
    List<Storage> storages =
        leaves.stream()
            .filter(Operator.Stored.class::isInstance)
            .map(leaf -> job.storage((Operator.Stored) leaf))
            .toList();
    // SQL alone reads all that this process has at once, and so builds its hash tables once.
    if (unplaced
        && (leaves.size() > 1
            || leaves.get(0) instanceof Operator.FileScan
            || (job.isTask() && runsSql && calls.isEmpty()))) {
      this.morsels = null;
      this.knownRows = 0;
      partitions.add(new BucketShares.Sized(Partition.ALL, null, Partition.ALL.rowsIn(storages)));
      return;
    }
    if (unplaced && !(leaves.get(0) instanceof Operator.Scan)) {
      Operator leaf = leaves.get(0);
      Supplier<Spool.Reader> source =
          () ->
              leaf instanceof Operator.Query query
                  ? Spool.Reader.asTheyCome(opener.apply(query), leaf.types())
                  : job.storage((Operator.Stored) leaf).batches(Partition.ALL, leaf.types());
      this.morsels =
          new Morsels(
              source, leaf.types(), cost, runsSql ? context.workspace().taskBytes() / 8 : 0);
      this.knownRows = Partition.ALL.rowsIn(storages);
      return;
    }
    this.morsels = null;
    var buckets =
        new BucketShares(
            leaves.stream()
                .filter(Operator.Scan.class::isInstance)
                .map(Operator.Scan.class::cast)
                .toList());
    List<Partition> all;
    if (single) {
      all = List.of(Partition.ALL);
    } else if (storages.stream().allMatch(rows -> rows.partitions().isPresent())) {
      all =
          Stream.concat(
                  buckets.partitions(),
                  storages.stream().flatMap(rows -> rows.partitions().orElseThrow().stream()))
              .distinct()
              .toList();
    } else if (keepsPartitions
        || storages.stream().anyMatch(rows -> rows.partitions().isPresent())
        || Pipelines.inTask(root)
            .anyMatch(each -> each instanceof Operator.Run run && !run.checks().isEmpty())) {
      all = Partition.even(job.degree(), 1);
    } else if (runsSql && job.isTask() && Pipelines.inTask(root).noneMatch(Shares::runsEachGroup)) {
      all = Partition.fitted(storages, (long) (Costs.ROWS_FOR_A_QUERY / Math.max(1, cost)));
    } else if (runsSql && Pipelines.inTask(root).noneMatch(Shares::runsEachGroup)) {
      all =
          Partition.even(
              new Costs(job.threadCount())
                  .parts((double) Partition.ALL.rowsIn(storages) * Math.max(1, cost)),
              1);
    } else {
      boolean interpreted =
          calls.stream()
              .anyMatch(
                  call ->
                      call.outside().orElse(null) instanceof RemoteCall remote
                          && remote.code().language() != Code.Language.JAVA);
      all =
          Partition.fitted(
              storages,
              job.threadCount(),
              interpreted ? Partition.ROWS_FOR_AN_INTERPRETER : Partition.ROWS_FOR_A_SORT);
    }
    BucketPiece given = job.allotment().slice();
    boolean cuts =
        !single
            && given == null
            && storages.isEmpty()
            && BucketShares.mayCut(root, keepsPartitions);
    // The largest first, so that none is left for last.
    all.stream()
        .flatMap(
            partition ->
                cuts
                    ? buckets.cut(partition, job.threadCount())
                    : Stream.of(
                        new BucketShares.Sized(
                            partition,
                            given,
                            partition.rowsIn(storages) + buckets.rowsIn(partition))))
        .filter(share -> single || share.rows() > 0)
        .sorted(Comparator.comparing(share -> -share.rows()))
        .forEach(partitions::add);
    this.knownRows =
        partitions.size() > 1 ? partitions.stream().mapToLong(BucketShares.Sized::rows).sum() : 0;
  }

  /** Then larger partitions would not make fewer queries. */
  private static boolean runsEachGroup(Operator operator) {
    return operator instanceof Operator.Run run
        && run.routine() != null
        && run.ports().stream().anyMatch(port -> !port.demand().runs().takePartitions());
  }

  /** How many tasks can have work. */
  int width() {
    return morsels != null ? Integer.MAX_VALUE : Math.max(1, partitions.size());
  }

  /** The rows of all shares; 0 if they are still to come, or are all in one. */
  long knownRows() {
    return knownRows;
  }

  /** After a task's last share there is no other for it. */
  synchronized Dealt next() {
    BucketShares.Sized share = partitions.poll();
    Batch morsel = morsels == null ? null : morsels.next();
    boolean hasRows = share != null || morsel != null;
    boolean first = !begun;
    begun = true;
    return new Dealt(
        new Share(
            share == null ? null : share.partition(),
            share == null ? null : share.slice(),
            morsel,
            first,
            single || !hasRows),
        share != null ? share.rows() : morsel != null ? morsel.size() : 0);
  }
}
