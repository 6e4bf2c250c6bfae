package dev.furrow.engine.exchange;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.plan.SortKey;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scatters rows into buckets by the hash of their keys. Each writer keeps runs that are ordered by
 * bucket, and a partition is a range of buckets from all runs, chosen once the sizes are known.
 */
public final class HashExchange implements Storage {
  private static final int BUCKET_BITS = 10;
  static final int BUCKETS = 1 << BUCKET_BITS;

  /** Enough for a hundred rows in a bucket, while one column still fits a core's cache. */
  private static final int ROWS_IN_A_RUN = 112 * 1024;

  /** So that the hashes stay in the nearest cache. */
  private static final int HASHED_AT_ONCE = 1024;

  /** Rows in the order of their buckets. */
  private static final class Run {
    private final Batch rows;
    private final int[] starts;

    Run(Batch rows, int[] starts) {
      this.rows = rows;
      this.starts = starts;
    }
  }

  /** One task's side. */
  public final class Writer {
    private final List<Run> runs = new ArrayList<>();
    private final List<List<SpillFile.Block>> spilled = new ArrayList<>();
    private final long[] rowCounts = new long[BUCKETS];
    private @Nullable SpillFile file;
    private long held;
    private final long[] hashes = new long[HASHED_AT_ONCE];
    private char[] buckets = new char[0];
    private int[] order = new int[0];

    /** Whether the rows are enough to be added as one run. */
    public boolean wants(Batch batch) {
      return batch.size() >= ROWS_IN_A_RUN || batch.bytes() >= workspace.taskBytes() / 6;
    }

    /** Copies the rows. */
    public void add(Batch batch) {
      Run run = scatter(batch);
      runs.add(run);
      long bytes = run.rows.room() + (long) Integer.BYTES * BUCKETS;
      held += bytes;
      // Past the pool a writer may use its task's share, lest it spill in crumbs.
      if (!workspace.pool().take(bytes) && held >= workspace.taskBytes() / 2) {
        spill();
      }
    }

    /** An exchange that did not fit leaves the memory to the stages after it. */
    public void finish() {
      if (!runs.isEmpty() && (file != null || workspace.pool().freeBytes() < 0)) {
        spill();
      }
      buckets = new char[0];
      order = new int[0];
    }

    private Run scatter(Batch batch) {
      int size = batch.size();
      if (size > order.length) {
        buckets = new char[size + size / 8];
        order = new int[buckets.length];
      }
      int[] starts = new int[BUCKETS + 1];
      for (int from = 0; from < size; from += hashes.length) {
        count(batch, from, Math.min(size, from + hashes.length), starts);
      }
      for (int bucket = 0; bucket < BUCKETS; bucket++) {
        rowCounts[bucket] += starts[bucket + 1];
        starts[bucket + 1] += starts[bucket];
      }
      list(size, starts.clone());
      Batch rows = workspace.pool().newBatch(types, size);
      rows.addRows(batch, order, 0, size);
      return new Run(rows, starts);
    }

    private void count(Batch batch, int from, int to, int[] counts) {
      Keys.hash(batch, keys, from, to, hashes);
      for (int i = 0; i < to - from; i++) {
        int bucket = bucket(hashes[i]);
        buckets[from + i] = (char) bucket;
        counts[bucket + 1]++;
      }
    }

    private void list(int size, int[] places) {
      for (int row = 0; row < size; row++) {
        order[places[buckets[row]]++] = row;
      }
    }

    private void spill() {
      if (file == null) {
        file = new SpillFile(types, workspace);
        IntStream.range(0, BUCKETS).forEach(bucket -> spilled.add(new ArrayList<>()));
      }
      var block = new Batch(types);
      for (int bucket = 0; bucket < BUCKETS; bucket++) {
        for (int i = 0; i < runs.size(); i++) {
          Run run = runs.get(i);
          block.addRange(run.rows, run.starts[bucket], run.starts[bucket + 1]);
          if (block.size() > 0
              && (i == runs.size() - 1 || block.bytes() >= workspace.blockBytes())) {
            spilled.get(bucket).add(file.append(block));
            block.clear();
          }
        }
      }
      file.flush();
      release();
    }

    private void release() {
      workspace.pool().giveBack(held);
      held = 0;
      // A task that ignored its stop may still be reading.
      if (!abandoned) {
        runs.forEach(run -> workspace.pool().recycle(run.rows));
      }
      runs.clear();
    }
  }

  private final List<SqlType> types;
  private final List<SortKey> keys;
  private final Workspace workspace;
  private final List<Writer> writers = new CopyOnWriteArrayList<>();

  private volatile boolean abandoned;

  public HashExchange(List<SqlType> types, List<SortKey> keys, Workspace workspace) {
    this.types = types;
    this.keys = keys;
    this.workspace = workspace;
  }

  public Writer newWriter() {
    var writer = new Writer();
    writers.add(writer);
    return writer;
  }

  @Override
  public long rowsIn(Partition partition) {
    long rows = 0;
    for (Writer writer : writers) {
      for (int bucket = partition.firstBucket(); bucket < partition.endBucket(); bucket++) {
        rows += writer.rowCounts[bucket];
      }
    }
    return rows;
  }

  /** Reads a partition, once all writers have finished. */
  @Override
  public BatchSource read(Partition partition) {
    List<Run> runs = new ArrayList<>();
    List<SpillFile.Block> blocks = new ArrayList<>();
    for (Writer writer : writers) {
      runs.addAll(writer.runs);
      if (writer.file != null) {
        writer
            .spilled
            .subList(partition.firstBucket(), partition.endBucket())
            .forEach(blocks::addAll);
      }
    }
    Iterator<Run> inMemory = runs.iterator();
    Iterator<SpillFile.Block> onDisk = blocks.iterator();
    return target -> {
      if (inMemory.hasNext()) {
        Run run = inMemory.next();
        target.addRange(
            run.rows, run.starts[partition.firstBucket()], run.starts[partition.endBucket()]);
        return true;
      }
      boolean more = onDisk.hasNext();
      if (more) {
        onDisk.next().readInto(target);
      }
      return more;
    };
  }

  private static int bucket(long hash) {
    return (int) (hash >>> (Long.SIZE - BUCKET_BITS));
  }

  @Override
  public void close() {
    abandoned = workspace.stop().requested();
    for (Writer writer : writers) {
      writer.release();
      if (writer.file != null) {
        writer.file.close();
      }
    }
    writers.clear();
  }
}
