package dev.furrow.engine.exchange;

import dev.furrow.api.SqlType;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Batches in their order, in memory while there is room and else on disk. Readable many times. */
public final class Spool implements AutoCloseable {
  /** Goes through batches, which it never changes afterwards. */
  @FunctionalInterface
  public interface Reader {
    @Nullable Batch next();

    default BatchSource source() {
      return target -> {
        Batch batch = next();
        if (batch != null) {
          target.addRange(batch, 0, batch.size());
        }
        return batch != null;
      };
    }
  }

  private final List<SqlType> types;
  private final Workspace workspace;
  private final List<Supplier<Batch>> batches = new ArrayList<>();
  private @Nullable SpillFile file;
  private long held;
  private long rows;

  public Spool(List<SqlType> types, Workspace workspace) {
    this.types = types;
    this.workspace = workspace;
  }

  /** Copies the rows. */
  public synchronized void add(Batch batch) {
    if (batch.size() == 0) {
      return;
    }
    if (workspace.pool().take(batch.bytes())) {
      held += batch.bytes();
      rows += batch.size();
      var copy = new Batch(types);
      copy.addRange(batch, 0, batch.size());
      batches.add(() -> copy);
    } else {
      workspace.pool().giveBack(batch.bytes());
      spill(batch);
    }
  }

  public synchronized long rows() {
    return rows;
  }

  synchronized void spill(Batch written) {
    rows += written.size();
    if (file == null) {
      file = new SpillFile(types, workspace);
    }
    SpillFile.Block block = file.write(written);
    batches.add(
        () -> {
          var batch = new Batch(types);
          block.readInto(batch);
          return batch;
        });
  }

  /** Reads what has been added so far. */
  public Reader reader() {
    var position = new AtomicInteger();
    return () -> {
      Supplier<Batch> batch = at(position.getAndIncrement());
      return batch == null ? null : batch.get();
    };
  }

  private synchronized @Nullable Supplier<Batch> at(int position) {
    return position < batches.size() ? batches.get(position) : null;
  }

  /** Empties it. */
  @Override
  public synchronized void close() {
    batches.clear();
    workspace.pool().giveBack(held);
    held = 0;
    rows = 0;
    if (file != null) {
      file.close();
      file = null;
    }
  }
}
