package dev.furrow.engine.exchange;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Batches in their order, in memory while there is room and else on disk. Readable many times. */
public final class Spool implements AutoCloseable {
  /** Goes through batches, which it never changes afterwards. */
  @FunctionalInterface
  public interface Reader {
    @Nullable Batch next();

    /** Says that nothing will read one of its batches again, so that it may fill that anew. */
    default void recycle(Batch batch) {}

    /** Each batch is a new one, or one that has been recycled. */
    static Reader of(BatchSource source, List<SqlType> types) {
      return of(source, types, FEWEST_ROWS, new ArrayDeque<>());
    }

    /** The same, with spare batches that several readers use one after another. */
    static Reader reusing(BatchSource source, List<SqlType> types, Deque<Batch> spare) {
      return of(source, types, FEWEST_ROWS, spare);
    }

    /** Never waits for more rows once it has some. */
    static Reader asTheyCome(BatchSource source, List<SqlType> types) {
      return of(source, types, 1, new ArrayDeque<>());
    }

    private static Reader of(
        BatchSource source, List<SqlType> types, int fewestRows, Deque<Batch> spare) {
      return new Reader() {
        @Override
        public @Nullable Batch next() {
          Batch batch = spare.isEmpty() ? new Batch(types) : spare.pop();
          batch.clear();
          for (boolean more = true; more && batch.size() < fewestRows; ) {
            more = source.readInto(batch);
          }
          if (batch.size() == 0) {
            recycle(batch);
            return null;
          }
          return batch;
        }

        @Override
        public void recycle(Batch batch) {
          spare.push(batch);
        }
      };
    }

    default void drain(Consumer<Batch> sink) {
      for (Batch batch = next(); batch != null; batch = next()) {
        sink.accept(batch);
      }
    }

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

  private static final int FEWEST_ROWS = 1024;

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
