package dev.furrow.api;

import java.nio.file.Path;

/** What one instance of a function can use while it runs. */
public interface Task {
  /** A new cursor over all of a DIMENSION input. */
  RowCursor rows(Input dimension);

  /** Starts an aggregate, empty. */
  RunningAggregate start(Aggregate aggregate);

  /**
   * Runs a query with the statement's settings, to read files or to compute. It is outside the
   * statement's transaction and sees no temporary tables: take tables as inputs instead.
   */
  QueryResult query(String sql);

  /** An empty folder of this task's own, removed when the task ends, however it ends. */
  Path temporaryFolder();
}
