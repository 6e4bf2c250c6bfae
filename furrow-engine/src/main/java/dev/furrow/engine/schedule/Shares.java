package dev.furrow.engine.schedule;

import static java.util.stream.Collectors.toMap;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.exchange.Parts;
import dev.furrow.engine.exchange.Storage;
import dev.furrow.engine.plan.Costs;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Pipelines;
import dev.furrow.engine.plan.Spread;
import dev.furrow.engine.task.Share;
import dev.furrow.engine.task.TaskContext;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Divides a stage's input among its tasks, which pull their work so that uneven shares even out.
 */
final class Shares {
  private final Queue<Partition> partitions = new ArrayDeque<>();
  private final @Nullable Morsels morsels;
  private final boolean single;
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
    List<Operator> leaves = Pipelines.splitLeaves(root);
    TaskContext context = job.context();
    double cost =
        Pipelines.inTask(root)
            .filter(Operator.Run.class::isInstance)
            .mapToDouble(run -> context.calls().apply(((Operator.Run) run).call()).costOfRow())
            .max()
            .orElse(1);
    boolean runsSql = Pipelines.runsSql(root);
    this.single = leaves.stream().allMatch(leaf -> leaf.delivers().spread() == Spread.ONE_PLACE);
    if (!single && leaves.get(0).delivers().spread() == Spread.ANYHOW) {
      Operator leaf = leaves.get(0);
      Supplier<BatchSource> source =
          () ->
              leaf instanceof Operator.Query query
                  ? opener.apply(query)
                  : job.storage((Operator.Stored) leaf).read(Partition.ALL);
      this.morsels =
          new Morsels(
              source, leaf.types(), cost, runsSql ? context.workspace().taskBytes() / 8 : 0);
      return;
    }
    this.morsels = null;
    List<Storage> storages =
        leaves.stream().map(leaf -> job.storage((Operator.Stored) leaf)).toList();
    List<Partition> all;
    if (single) {
      all = List.of(Partition.ALL);
    } else if (keepsPartitions
        || storages.stream().anyMatch(Parts.class::isInstance)
        || Pipelines.inTask(root)
            .anyMatch(each -> each instanceof Operator.Run run && !run.checks().isEmpty())) {
      all =
          Partition.even(job.degree(), storages.get(0) instanceof Parts parts ? parts.splits() : 1);
    } else if (runsSql && Pipelines.inTask(root).noneMatch(Shares::runsEachGroup)) {
      all =
          Partition.even(
              new Costs(job.threadCount())
                  .parts((double) Partition.ALL.rowsIn(storages) * Math.max(1, cost)),
              1);
    } else {
      all = Partition.fitted(storages, job.threadCount());
    }
    // The largest first, so that none is left for last.
    Map<Partition, Long> sizes =
        all.stream()
            .collect(toMap(partition -> partition, partition -> partition.rowsIn(storages)));
    all.stream()
        .filter(partition -> single || sizes.getOrDefault(partition, 0L) > 0)
        .sorted(Comparator.comparing(partition -> -sizes.getOrDefault(partition, 0L)))
        .forEach(partitions::add);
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

  /** After a task's last share there is no other for it. */
  synchronized Share next() {
    Partition partition = partitions.poll();
    Batch morsel = morsels == null ? null : morsels.next();
    boolean hasRows = partition != null || morsel != null;
    boolean first = !begun;
    begun = true;
    return new Share(partition, morsel, first, single || !hasRows);
  }
}
