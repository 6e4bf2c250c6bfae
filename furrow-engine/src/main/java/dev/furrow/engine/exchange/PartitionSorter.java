package dev.furrow.engine.exchange;

import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.plan.Operator;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** Sorts partitions one after another: in memory if they fit, and else through runs on disk. */
public final class PartitionSorter implements AutoCloseable {
  /** The sorter's words and row numbers, twice, and the numbers and starts of groups. */
  private static final int OVERHEAD_OF_A_ROW = 36;

  private static final int MOST_RUNS_MERGED = 128;

  private final Operator.Sort sort;
  private final Workspace workspace;
  private final long limit;
  private final Deque<Spool> runs = new ArrayDeque<>();
  private Batch unsorted;
  private BatchSorter sorter;

  /** {@code sharing} is the number of such sorters in the task. */
  public PartitionSorter(Operator.Sort sort, Workspace workspace, int sharing) {
    this.sort = sort;
    this.workspace = workspace;
    this.limit = workspace.taskBytes() / sharing;
    this.unsorted = new Batch(sort.types());
    this.sorter = new BatchSorter(sort.types(), sort.groups(), sort.order());
  }

  /** Its batches are valid until the next call. */
  public Groups.Reader sort(BatchSource partition) {
    close();
    boolean more = fill(partition);
    if (!more) {
      Iterator<Groups> once =
          (unsorted.size() == 0 ? List.<Groups>of() : List.of(sortWhole())).iterator();
      return () -> once.hasNext() ? once.next() : null;
    }
    for (; unsorted.size() > 0; more = more && fill(partition)) {
      writeRun(sorter.sortToMerge(unsorted).rows());
      unsorted.clear();
    }
    // The merge needs the room that these have grown to.
    unsorted = new Batch(sort.types());
    sorter = new BatchSorter(sort.types(), sort.groups(), sort.order());
    long fanIn = Math.max(2, Math.min(MOST_RUNS_MERGED, limit / workspace.blockBytes() / 2));
    while (runs.size() > fanIn) {
      mergeFirst((int) Math.min(fanIn, runs.size() - fanIn + 1));
    }
    return new RunMerger(List.copyOf(runs), sort, workspace.blockBytes());
  }

  private Groups sortWhole() {
    return sort.demand().merged() ? sorter.sortToMerge(unsorted) : sorter.sort(unsorted);
  }

  /** Reads until the task's share is used, and tells whether there may be more. */
  private boolean fill(BatchSource partition) {
    unsorted.clear();
    // Two copies of the rows, and room to grow.
    while (unsorted.size() == 0
        || 3 * unsorted.bytes() + (long) OVERHEAD_OF_A_ROW * unsorted.size() < limit) {
      if (!partition.readInto(unsorted)) {
        return false;
      }
    }
    return true;
  }

  private void writeRun(Batch rows) {
    Spool run = newRun();
    var block = new Batch(sort.types());
    int step = rows.rowsIn(workspace.blockBytes());
    for (int from = 0; from < rows.size(); from += step) {
      block.clear();
      block.addRange(rows, from, Math.min(rows.size(), from + step));
      run.spill(block);
    }
  }

  private void mergeFirst(int count) {
    var merger = new RunMerger(runs.stream().limit(count).toList(), sort, workspace.blockBytes());
    Spool merged = newRun();
    for (Groups block = merger.next(); block != null; block = merger.next()) {
      merged.spill(block.rows());
    }
    for (int i = 0; i < count; i++) {
      runs.remove().close();
    }
  }

  private Spool newRun() {
    var run = new Spool(sort.types(), workspace);
    runs.add(run);
    return run;
  }

  @Override
  public void close() {
    while (!runs.isEmpty()) {
      runs.remove().close();
    }
  }
}
