package dev.furrow.engine.task;

import dev.furrow.api.RowCursor;
import dev.furrow.api.Slice;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.exchange.Buffer;
import dev.furrow.engine.exchange.Spool;
import org.jspecify.annotations.Nullable;

/** Goes through a range of a batch, and on through later batches if it is given a way to them. */
final class Cursor extends BatchRow implements RowCursor {
  private static final int ROWS_BETWEEN_CHECKS = 1024;

  /** Finds a cursor's next rows. */
  @FunctionalInterface
  interface More {
    /** Calls {@link Cursor#moveTo} with at least one row, or returns false. */
    boolean supply(Cursor cursor);
  }

  private final Stop stop;
  private @Nullable More more;
  private @Nullable SliceView slice;
  private int end;

  /** Where {@link #next} must leave its fast path. */
  private int pause;

  Cursor(Object owner, Stop stop) {
    super(owner);
    this.stop = stop;
  }

  static More over(Spool.Reader batches) {
    return cursor -> {
      Batch batch = batches.next();
      if (batch != null) {
        cursor.moveTo(batch, 0, batch.size());
      }
      return batch != null;
    };
  }

  /** Starts again with no rows at hand. */
  Cursor restart(@Nullable More source) {
    moveTo(batch, 0, 0);
    more = source;
    return this;
  }

  /** Stands before a range. */
  void moveTo(Batch rows, int from, int to) {
    batch = rows;
    first = from;
    row = from - 1;
    end = to;
    pause = Math.min(to, from + ROWS_BETWEEN_CHECKS);
  }

  @Override
  public boolean next() {
    if (row + 1 < pause || hasNext()) {
      row++;
      return true;
    }
    return false;
  }

  @Override
  public @Nullable Slice nextSlice() {
    if (!hasNext()) {
      return null;
    }
    if (slice == null) {
      slice = new SliceView(owner);
    }
    slice.show(batch, row + 1, end);
    row = end - 1;
    return slice;
  }

  /** Replaces a buffer's rows by those that are left here. */
  void drainInto(Buffer target) {
    target.close();
    for (; hasNext(); row = end - 1) {
      target.add(batch, row + 1, end);
    }
  }

  private boolean hasNext() {
    if (row + 1 < end) {
      stop.check();
      pause = Math.min(end, row + 1 + ROWS_BETWEEN_CHECKS);
      return true;
    }
    if (more != null && !more.supply(this)) {
      more = null;
    }
    return more != null;
  }
}
