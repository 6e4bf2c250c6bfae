package dev.furrow.api;

/** Turns each row into any number of rows. Which instance gets which rows is Furrow's choice. */
@FunctionalInterface
public interface RowFunction {
  /** Handles some rows. */
  void process(RowCursor rows, RowWriter out) throws Exception;

  /** Runs once after this instance's last rows, even if it got none. */
  default void finish(RowWriter out) throws Exception {}
}
