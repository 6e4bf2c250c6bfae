package dev.furrow.api;

import org.jspecify.annotations.Nullable;

/**
 * Goes once through rows, which need not fit in memory. It starts before the first row, and after
 * the end it stays on the last.
 */
public interface RowCursor extends Row {
  /** Moves to the next row, if there is one. */
  boolean next();

  /**
   * Moves over all the next rows that lie together in memory, and stops on the last of them.
   *
   * @return those rows, valid until the cursor moves again; or null at the end
   */
  @Nullable Slice nextSlice();
}
