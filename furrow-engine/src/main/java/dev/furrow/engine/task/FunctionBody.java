package dev.furrow.engine.task;

import dev.furrow.engine.error.FurrowException;

/** What a function does with the rows that its cursors are at. */
interface FunctionBody extends AutoCloseable {
  void run() throws Exception;

  /** Sends on what has been emitted. To call before any batch that rows came from changes. */
  default void flush() {}

  /**
   * Ends an instance's rows. If it is not the task's end, another instance gets those that follow.
   */
  default void finish(boolean ofTask) throws Exception {}

  FurrowException explain(String where, Throwable thrown);

  @Override
  default void close() throws Exception {}
}
