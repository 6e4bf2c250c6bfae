package dev.furrow.engine.optimize;

import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Operator.Exchange;
import dev.furrow.engine.plan.Operator.Feed;
import dev.furrow.engine.plan.Operator.Query;
import dev.furrow.engine.plan.Operator.Run;
import dev.furrow.engine.plan.Operator.Store;
import dev.furrow.engine.plan.Properties;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A row function's input runs at the same time as the query that reads its output, but only the
 * session's connection sees its transaction and temporary tables, and it runs one query at a time.
 * So queries that need nothing of the session move to other connections, and where two need it, the
 * function finishes first:
 *
 * <pre>
 * Sql(session) - Function - Sql(session)   =>   Sql - Buffer - Function - Sql
 * </pre>
 */
final class ShareSession {
  private final SessionState state;
  private final AtomicInteger ids;
  private final Map<Integer, Store> stores = new HashMap<>();

  /** Shared by the queries that run at one time. */
  private static final class Turn {
    private boolean taken;
  }

  ShareSession(SessionState state, AtomicInteger ids) {
    this.state = state;
    this.ids = ids;
  }

  Query apply(Query query) {
    boolean alone =
        query.sources().feeds().stream().allMatch(feed -> ((Run) feed.rows()).streamed().isEmpty());
    return place(query, alone || needsSession(query), new Turn());
  }

  private Query place(Query query, boolean inSession, Turn turn) {
    turn.taken |= inSession;
    List<Store> tables = query.sources().tables().stream().map(this::store).toList();
    List<Feed> feeds =
        query.sources().feeds().stream()
            .map(feed -> new Feed(feed.view(), feed((Run) feed.rows(), turn)))
            .toList();
    return new Query(
        query.id(), query.text(), new Operator.Sources(feeds, tables), query.shape(), inSession);
  }

  private Operator feed(Run run, Turn turn) {
    boolean inSession = run.streamed().filter(this::needsSession).isPresent();
    boolean waits = inSession && turn.taken;
    Turn own = waits ? new Turn() : turn;
    List<Operator.Port> ports =
        run.ports().stream()
            .map(
                port ->
                    port.withRows(
                        port.rows() instanceof Query query
                            ? place(query, inSession, own)
                            : earlier(port.rows())))
            .toList();
    var placed = new Run(run.id(), run.call(), ports, run.outputs(), run.types());
    String reason = "its input and its reader both need the session's connection";
    return waits
        ? new Exchange(ids.incrementAndGet(), placed, Properties.Spread.ANYHOW, List.of(), reason)
        : placed;
  }

  /** Operators of an earlier stage, which has the session to itself. */
  private Operator earlier(Operator operator) {
    if (operator instanceof Operator.Sort sort) {
      return new Operator.Sort(
          sort.id(), (Exchange) earlier(sort.input()), sort.groups(), sort.order(), sort.detail());
    }
    if (operator instanceof Exchange moved) {
      return new Exchange(
          moved.id(), earlier(moved.input()), moved.spread(), moved.keys(), moved.detail());
    }
    if (operator instanceof Operator.Combine combine) {
      return new Operator.Combine(
          combine.id(), combine.call(), combine.port().withRows(earlier(combine.input())));
    }
    return apply((Query) operator);
  }

  private Store store(Store store) {
    Store placed = stores.get(store.id());
    if (placed == null) {
      placed = new Store(store.id(), store.table(), apply(store.input()), store.detail());
      stores.put(store.id(), placed);
    }
    return placed;
  }

  private boolean needsSession(Query query) {
    return !query.sources().tables().isEmpty()
        || state.mattersTo(query.text().sql().tokens().names());
  }
}
