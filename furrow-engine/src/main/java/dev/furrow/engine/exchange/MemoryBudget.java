package dev.furrow.engine.exchange;

import dev.furrow.engine.duckdb.Database;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import java.util.HashMap;
import java.util.Map;

/** Divides one budget between DuckDB and the rows that Furrow holds. */
public final class MemoryBudget {
  private static final double DUCKDB_ALONE = 0.75;
  private static final double DUCKDB_BESIDE_CALLS = 0.4;

  /** Of the budget; and of the heap, which also holds garbage and the functions' own objects. */
  private static final double ROWS = 0.45;

  private static final double ROWS_OF_HEAP = 0.6;

  /** The rest is for tasks at work. */
  private static final double WAITING_OF_ROWS = 0.6;

  /** DuckDB cannot read a CSV file in less. A smaller budget shrinks only Furrow's share. */
  private static final long LEAST_FOR_DUCKDB = 96L << 20;

  private static final long LEAST_FOR_TASK = 1 << 20;

  private final long budget;
  private final long rowBytes;
  private final MemoryPool pool;
  private int statementsWithCalls;

  /** Each one's limit as it printed it last, to tell whether the user has set one since. */
  private final Map<Database, String> ownLimits = new HashMap<>();

  public MemoryBudget(long budget) {
    this.budget = budget;
    this.rowBytes = (long) Math.min(budget * ROWS, Runtime.getRuntime().maxMemory() * ROWS_OF_HEAP);
    this.pool = new MemoryPool((long) (rowBytes * WAITING_OF_ROWS));
  }

  public MemoryPool pool() {
    return pool;
  }

  /**
   * For a statement that has just made room. The k-th of those that run at once gets a k²-th of
   * what one alone does, so that any number of them take less than twice of that.
   */
  public synchronized long taskBytes(int threads) {
    return Math.max(
        Math.min(LEAST_FOR_TASK, tasksOfNth(1) / threads),
        tasksOfNth(Math.max(1, statementsWithCalls)) / threads);
  }

  private long tasksOfNth(int statement) {
    return (long) (rowBytes * (1 - WAITING_OF_ROWS) / statement / statement);
  }

  /** Gives a database an equal part of DuckDB's share, until the resources are closed. */
  public synchronized void admit(Database database, Resources resources) {
    ownLimits.put(database, "");
    resources.onClose(() -> dismiss(database));
    limit();
  }

  private synchronized void dismiss(Database database) {
    ownLimits.remove(database);
    limit();
  }

  private void limit() {
    double share = statementsWithCalls > 0 ? DUCKDB_BESIDE_CALLS : DUCKDB_ALONE;
    long bytes = Math.max(LEAST_FOR_DUCKDB, (long) (budget * share / ownLimits.size()));
    ownLimits.replaceAll((database, own) -> limit(database, own, bytes));
  }

  private static String limit(Database database, String own, long bytes) {
    try {
      if (!own.isEmpty() && !own.equals(database.setting("memory_limit"))) {
        return own;
      }
      database.set("memory_limit", bytes + "B");
      return database.setting("memory_limit");
    } catch (FurrowException refused) {
      // It is locked, invalidated, or cannot free so much now. That is no fault of the statement
      // at hand, which may be another database's. The next change asks again.
      return own;
    }
  }

  /** Lowers DuckDB's limit until the resources are closed. */
  public synchronized void makeRoomForCalls(Resources resources) {
    statementsWithCalls++;
    // Only one statement's tasks have a share of their own. The others' comes from waiting rows.
    long borrowed = statementsWithCalls == 1 ? 0 : tasksOfNth(statementsWithCalls);
    pool.take(borrowed);
    resources.onClose(() -> giveRoomBack(borrowed));
    limit();
  }

  private synchronized void giveRoomBack(long borrowed) {
    statementsWithCalls--;
    pool.giveBack(borrowed);
    limit();
  }
}
