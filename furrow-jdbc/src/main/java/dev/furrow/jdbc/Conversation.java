package dev.furrow.jdbc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Client;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Session;
import dev.furrow.engine.session.TransactionState;
import java.io.Serializable;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.util.List;
import java.util.Optional;
import java.util.TimeZone;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A connection's session. All of its work runs on one thread of its own, which has the deep stack
 * that DuckDB's parser needs, and leaves the caller free to time out or be interrupted.
 */
final class Conversation {
  private static final long STACK_BYTES = 256L << 20;

  private final ExecutorService worker;
  private final Session session;
  private final Client client;

  /** That of the work in hand. */
  private volatile @Nullable Stop running;

  private volatile Consumer<String> warnings = message -> {};
  private volatile boolean autoCommit = true;

  /** The result that DuckDB is streaming. It can stream only one. */
  private @Nullable RowStream<?> live;

  Conversation(Engine engine) {
    this.session = engine.connect(message -> warnings.accept(message));
    this.client = new Client(session);
    try {
      // JDBC's own Timestamp is in the JVM's zone, so SQL must take it in the same.
      session.inspect("SET SESSION TimeZone = " + Sql.string(TimeZone.getDefault().getID()));
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
    this.worker =
        Executors.newSingleThreadExecutor(
            task -> {
              var thread = new Thread(null, task, "furrow-connection", STACK_BYTES);
              thread.setDaemon(true);
              return thread;
            });
  }

  /** Has the session's thread do something, and waits. A timeout of 0 is none. */
  <T> T call(Stop stop, int timeoutSeconds, Callable<T> work) throws SQLException {
    Future<T> result;
    try {
      result =
          worker.submit(
              () -> {
                running = stop;
                try {
                  return work.call();
                } finally {
                  running = null;
                }
              });
    } catch (RejectedExecutionException e) {
      throw Failures.closed("the connection");
    }
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return timeoutSeconds == 0 ? result.get() : result.get(timeoutSeconds, TimeUnit.SECONDS);
        } catch (TimeoutException e) {
          stop.request(FurrowException.of(Failures.TIMED_OUT + timeoutSeconds + " s"));
        } catch (InterruptedException e) {
          interrupted = true;
          stop.request(FurrowException.of(Failures.CANCELLED));
        } catch (ExecutionException e) {
          throw Failures.of(requireNonNullElse(e.getCause(), e));
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** As {@link #call}, for work that needs the session to itself. */
  <T> T alone(Stop stop, int timeoutSeconds, Callable<T> work) throws SQLException {
    return call(
        stop,
        timeoutSeconds,
        () -> {
          if (live != null) {
            live.park(stop);
            live = null;
          }
          stop.check();
          return work.call();
        });
  }

  <T> T alone(Callable<T> work) throws SQLException {
    return alone(new Stop(), 0, work);
  }

  /** Runs the driver's own SQL, which leaves {@code furrow_profile()} alone. */
  List<List<@Nullable String>> inspect(String sql) throws SQLException {
    return alone(() -> session.inspect(sql));
  }

  /** On the session's thread. */
  Rows start(Tokens statement, Stop stop, Consumer<String> warningsOfStatement) {
    warnings = warningsOfStatement;
    if (!autoCommit && !client.inTransaction() && !statement.get(0).isAny("BEGIN", "START")) {
      session.inspect("BEGIN");
    }
    try {
      return session.execute(statement, stop);
    } catch (FurrowException e) {
      throw e.orAt(statement.get(0).place());
    }
  }

  /** On the session's thread: makes it the result that the next statement must set aside. */
  <T extends Serializable> RowStream<T> stream(
      Rows rows, Stop stop, Class<T> type, Function<Rows, Optional<T>> fetch) {
    var stream = new RowStream<>(rows, stop, client.newScratch(), type, fetch);
    live = stream;
    return stream;
  }

  static boolean isQuery(Tokens statement) {
    return statement.opensQuery(0)
        && !(statement.get(0).is("WITH")
            && statement.holdsAny("INSERT", "UPDATE", "DELETE", "MERGE"));
  }

  /** On the session's thread. It reads no rows. */
  ResultColumns describe(Tokens query) {
    try (Rows rows =
        start(
            Tokens.of("DESCRIBE", new Tokens.Stretch(query, 0, query.size())),
            requireNonNull(running),
            warning -> {})) {
      List<List<@Nullable String>> columns = rows.all();
      return new ResultColumns(
          columns.stream().map(column -> requireNonNull(column.get(0))).toList(),
          columns.stream().map(column -> requireNonNull(column.get(1))).toList());
    }
  }

  /** On the session's thread: does all of some work or none of it. */
  <T> T atomically(Callable<T> work) throws Exception {
    if (!autoCommit || client.inTransaction()) {
      return work.call();
    }
    session.inspect("BEGIN");
    try {
      T result = work.call();
      endHere(true);
      return result;
    } finally {
      endHere(false);
    }
  }

  Client client() {
    return client;
  }

  boolean isAutoCommit() {
    return autoCommit;
  }

  void setAutoCommit(boolean wanted) throws SQLException {
    if (wanted && !autoCommit) {
      end(true);
    }
    autoCommit = wanted;
  }

  void end(boolean commit) throws SQLException {
    alone(() -> endHere(commit));
  }

  /** Whether there was a transaction. */
  private boolean endHere(boolean commit) throws SQLException {
    if (!client.inTransaction()) {
      return false;
    }
    // DuckDB would roll a failed transaction back without a word.
    boolean failed = commit && TransactionState.of(session) == TransactionState.FAILED;
    session.inspect(commit && !failed ? "COMMIT" : "ROLLBACK");
    if (failed) {
      throw new SQLTransactionRollbackException(
          "a statement of this transaction has failed, so it was rolled back", "40000");
    }
    return true;
  }

  /** Stops what another thread may be waiting for. */
  void cancel() {
    Optional.ofNullable(running).ifPresent(this::cancelIfRunning);
  }

  /**
   * A result that only lies open is closed without an interrupt, which would abort a transaction.
   */
  void cancelIfRunning(Stop stop) {
    if (stop == running) {
      stop.request(FurrowException.of(Failures.CANCELLED));
    }
  }

  void close(RowStream<?> stream, Stop stop) throws SQLException {
    cancelIfRunning(stop);
    if (worker.isShutdown()) {
      // It has been parked or closed, so at most a file is left.
      Failures.run(stream::close);
    } else {
      call(stop, 0, Executors.callable(stream::close, stream));
    }
  }

  /** Rolls back what is not committed. */
  void close() throws SQLException {
    try {
      call(
          new Stop(),
          0,
          () -> {
            try (session;
                RowStream<?> unused = live) {
              return session;
            }
          });
    } finally {
      worker.shutdown();
    }
  }
}
