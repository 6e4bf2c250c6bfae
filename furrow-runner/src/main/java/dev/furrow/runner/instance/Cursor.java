package dev.furrow.runner.instance;

import dev.furrow.api.RowCursor;
import dev.furrow.api.Slice;
import dev.furrow.data.Batch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Goes through a range of a batch, and on through later batches if it is given a way to them. */
public final class Cursor extends BatchRow implements RowCursor {
  private static final int ROWS_BETWEEN_CHECKS = 1024;

  /** Finds a cursor's next rows. */
  @FunctionalInterface
  public interface More {
    /** Calls {@link Cursor#moveTo} with at least one row, or returns false. */
    boolean supply(Cursor cursor);
  }

  /** Takes a range of a batch. */
  @FunctionalInterface
  public interface Ranges {
    void add(Batch rows, int from, int to);
  }

  private final Runnable checkStop;
  private @Nullable More more;
  private @Nullable SliceView slice;
  private int end;
  private boolean lent;

  /** Where {@link #next} must leave its fast path. */
  private int pause;

  /** {@code checkStop} runs now and then, and throws if the work is to end. */
  public Cursor(Object owner, Runnable checkStop) {
    super(owner);
    this.checkStop = checkStop;
  }

  /** The batches end with null. */
  public static More over(Supplier<@Nullable Batch> batches) {
    return cursor -> {
      Batch batch = batches.get();
      if (batch != null) {
        cursor.moveTo(batch, 0, batch.size());
      }
      return batch != null;
    };
  }

  /** Starts again with no rows at hand. */
  public Cursor restart(@Nullable More source) {
    moveTo(batch, 0, 0);
    more = source;
    return this;
  }

  /** Stands before a range. */
  public void moveTo(Batch rows, int from, int to) {
    show(rows);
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

  /** Hands over the rows that are left. */
  public void drainInto(Ranges target) {
    for (; hasNext(); row = end - 1) {
      target.add(batch, row + 1, end);
    }
  }

  /** Hands over the next rows that lie together, up to about so many bytes; false at the end. */
  public boolean takeInto(Ranges target, long bytes) {
    if (!hasNext()) {
      return false;
    }
    int from = row + 1;
    row = Math.min(end - from, batch.rowsIn(bytes)) + from - 1;
    target.add(batch, from, row + 1);
    return true;
  }

  /** Whether all rows that are left lie together, in about so many bytes at most. */
  public boolean isWithin(long bytes) {
    return more == null && (end - row <= 2 || end - row - 1 <= batch.rowsIn(bytes));
  }

  /** Says that its batches change while whoever holds their rows may still want them. */
  void lend() {
    lent = true;
  }

  /** Whether the rows that are left all lie in the batch at hand, and will stay there. */
  boolean isInLastRange() {
    return more == null && !lent;
  }

  private boolean hasNext() {
    if (row + 1 < end) {
      checkStop.run();
      pause = Math.min(end, row + 1 + ROWS_BETWEEN_CHECKS);
      return true;
    }
    if (more != null && !more.supply(this)) {
      more = null;
    }
    return more != null;
  }
}
