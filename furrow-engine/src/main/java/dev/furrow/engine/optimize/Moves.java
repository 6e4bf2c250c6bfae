package dev.furrow.engine.optimize;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.engine.bind.Environment;
import dev.furrow.engine.duckdb.Comparables;
import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.optimize.Candidate.Rows;
import dev.furrow.engine.optimize.Candidate.Whole;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Costs;
import dev.furrow.engine.plan.Demand;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Operator.Move;
import dev.furrow.engine.plan.Ordering;
import dev.furrow.engine.plan.Pipelines;
import dev.furrow.engine.plan.Placement;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.SortKey;
import dev.furrow.engine.plan.Spread;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The operators that give rows the properties they lack, each with its cost. */
final class Moves {
  /** Only a few buckets are written at a time, and none leaves its partition. */
  private static final double PARTIAL_SHARE_OF_MOVE = 0.8;

  private final Environment environment;
  private final Costs costs;
  private int lastId;
  private double largestKept;
  private double largestMoved;
  private boolean inRoutine;

  /** The queries that no executor could run, by id. */
  private final Set<Integer> needingDatabase = new HashSet<>();

  Moves(Environment environment, Costs costs) {
    this.environment = environment;
    this.costs = costs;
  }

  int nextId() {
    return ++lastId;
  }

  SessionState state() {
    return environment.state();
  }

  boolean inRoutine() {
    return inRoutine;
  }

  <T> T inRoutine(Supplier<T> planning) {
    boolean before = inRoutine;
    inRoutine = true;
    T result = planning.get();
    inRoutine = before;
    return result;
  }

  /** The most rows that stay partitioned between stages. */
  double largestKept() {
    return largestKept;
  }

  double largestMoved() {
    return largestMoved;
  }

  boolean needsDatabase(Operator operator) {
    return needingDatabase.contains(operator.id());
  }

  /** As batches, for a step that runs beside them. */
  Rows stream(Candidate candidate) {
    return rows(candidate, true);
  }

  private Rows rows(Candidate candidate, boolean streams) {
    if (candidate instanceof Rows rows) {
      return rows;
    }
    Draft draft = ((Whole) candidate).draft();
    return new Rows(
        query(draft, draft.encoded(), streams),
        candidate.cost() + costs.time(candidate.count() * Costs.CROSS, draft.reading().depth()),
        candidate.count(),
        candidate.count());
  }

  /**
   * Only the session's connection sees its transaction and temporary tables, and it runs one query
   * at a time. So a query that needs nothing of it runs elsewhere if another might want it, and
   * where two need it, the inner one finishes first:
   *
   * <pre>
   * Sql(session) - Function - Sql(session)   =>   Sql - Buffer - Function - Sql
   * </pre>
   */
  Operator.Query query(Draft draft, SqlText sql, boolean streams) {
    Reading reading = draft.reading();
    List<Operator.Feed> given = draft.sources().feeds();
    boolean repeats = inRoutine || reading.depth() > 0;
    boolean inSession =
        sql.toString().startsWith("CREATE")
            || draft.sources().tables().stream().anyMatch(Operator.Store.class::isInstance)
            || !draft.sources().views().isEmpty()
            || (repeats
                ? state().isNeededBy(draft.names()) || !reading.body().schema().isEmpty()
                : (!streams
                        && given.stream()
                            .allMatch(feed -> Pipelines.sessionUsers(feed.rows()) == 0))
                    || state().mattersTo(draft.names()));
    boolean taken = inSession;
    List<Operator.Feed> feeds = new ArrayList<>();
    for (Operator.Feed feed : given) {
      boolean wants = Pipelines.sessionUsers(feed.rows()) > 0;
      feeds.add(
          wants && taken
              ? new Operator.Feed(
                  feed.view(),
                  kept(feed.rows(), "its input and its reader both need the session's connection"))
              : feed);
      taken |= wants;
    }
    var shape =
        new Operator.Shape(
            reading.types(),
            new Properties(Placement.ANYHOW, new Ordering(Set.of(), reading.order(), false)),
            reading.depth(),
            draft.detail());
    int id = nextId();
    if (inRoutine
        && environment.slots().isPresent()
        && (inSession || !state().isPortable(draft.names()))) {
      needingDatabase.add(id);
    }
    return new Operator.Query(
        id,
        new Operator.Text(
            sql,
            Map.copyOf(draft.sources().views()),
            reading.body().schema(),
            repeats && draft.sources().readings().size() == 1
                ? reading.body().text().start()
                : null),
        feeds,
        draft.sources().tables(),
        shape,
        inSession);
  }

  /** In a temporary table. */
  Whole store(Whole whole, String name) {
    String table = "temp.main.furrow_table_" + nextId();
    Draft draft = whole.draft();
    Operator.Query filling =
        query(
            draft,
            SqlText.of("CREATE TEMPORARY TABLE ", table, " AS FROM (", draft.sql(), ")"),
            false);

    return new Whole(
        Draft.of(
            draft.reading(),
            name,
            new Operator.Store(
                nextId(), table, filling, name + " is computed once and read more often")),
        whole.cost(),
        whole.count());
  }

  /** Where they are, unless they are kept already. */
  Rows keep(Candidate candidate, String reason) {
    Rows rows = rows(candidate, false);
    if (rows.operator() instanceof Operator.Stored) {
      return rows;
    }
    noteKept(rows);
    return rows.then(kept(rows.operator(), reason), time(rows, Costs.KEEP));
  }

  private Operator.Exchange kept(Operator rows, String reason) {
    Properties delivers =
        rows.delivers().spread() == Spread.ANYHOW ? Properties.NONE : rows.delivers();
    return new Operator.Exchange(nextId(), rows, Move.KEEP, List.of(), delivers, reason);
  }

  private void noteKept(Rows rows) {
    largestKept =
        rows.placement().spread() == Spread.BY_KEY
            ? Math.max(largestKept, rows.count())
            : largestKept;
  }

  /**
   * Rewrites 1 and 3: an initial partitioning, or a repartitioning. With no keys, it splits anyhow.
   */
  Rows repartition(
      Candidate candidate,
      List<Demand.Key> keys,
      double distinct,
      UnaryOperator<Operator> combine,
      String reason) {
    Rows rows = rows(candidate, false);
    Placement placement =
        keys.isEmpty() ? Placement.ANYHOW : Placement.hashedBy(Demand.columns(keys));
    String detail = keys.isEmpty() ? reason : "by " + Demand.names(keys) + ", as " + reason;
    return move(
            rows.then(combine.apply(rows.operator()), 0),
            Move.REPARTITION,
            keys,
            Properties.of(placement),
            Costs.MOVE,
            detail)
        .withWidth(distinct);
  }

  /** On columns that a table has, if they can be hashed as they are. */
  Optional<Rows> repartition(
      Candidate candidate, List<Integer> columns, List<Field> fields, String reason) {
    Comparables comparables = environment.settings().comparables();
    if (!columns.stream()
        .allMatch(column -> comparables.comparesAsItIs(fields.get(column).type()))) {
      return Optional.empty();
    }
    List<Demand.Key> keys =
        columns.stream()
            .map(
                column ->
                    new Demand.Key(
                        fields.get(column).name(),
                        column,
                        new SortKey(
                            column, fields.get(column).type().isFloatingPoint(), false, false)))
            .toList();
    return Optional.of(
        repartition(candidate, keys, candidate.count(), UnaryOperator.identity(), reason));
  }

  /** Rewrite 2: a full merge. Rows that come from one place keep their order. */
  Rows gather(Candidate candidate, Spread spread, String reason) {
    Rows rows = rows(candidate, false);
    boolean single =
        rows.operator() instanceof Operator.Query || rows.placement().spread() == Spread.ONE_PLACE;
    var delivers =
        new Properties(
            Placement.of(spread), single ? rows.operator().delivers().ordering() : Ordering.NONE);
    return move(
            rows,
            spread == Spread.EVERYWHERE ? Move.BROADCAST : Move.GATHER,
            List.of(),
            delivers,
            Costs.KEEP,
            reason)
        .withWidth(1);
  }

  /** Rewrite 5: more partitions, each within one that there was. */
  Rows repartitionPartly(Rows rows, List<Demand.Key> keys, String reason) {
    var placement =
        new Placement(
            Spread.BY_KEY,
            Placement.hashedBy(Demand.columns(keys)).keys(),
            false,
            rows.placement().keys(),
            List.of());
    noteKept(rows);
    return move(
            rows,
            Move.PARTIAL_REPARTITION,
            keys,
            Properties.of(placement),
            Costs.MOVE * PARTIAL_SHARE_OF_MOVE,
            "by " + Demand.names(keys) + ", as " + reason)
        .withWidth(rows.width() * Operator.Exchange.SPLITS);
  }

  /** Rewrite 6: back to the partitions before rewrite 5. */
  Rows mergePartly(Rows rows, String reason) {
    Placement placement = rows.placement().merged().orElseThrow();
    return move(rows, Move.PARTIAL_MERGE, List.of(), Properties.of(placement), Costs.KEEP, reason)
        .withWidth(rows.width() / Operator.Exchange.SPLITS);
  }

  Rows sort(Rows rows, Demand demand) {
    return rows.operator().delivers().ordering().meets(demand.ordering())
        ? rows
        : rows.then(new Operator.Sort(nextId(), rows.operator(), demand), time(rows, Costs.SORT));
  }

  Rows project(Rows rows, List<Integer> columns, List<SqlType> types) {
    Operator input = rows.operator();
    if (columns.equals(IntStream.range(0, input.types().size()).boxed().toList())) {
      return rows;
    }
    if (input instanceof Operator.Scan scan && !columns.isEmpty()) {
      Properties delivers = scan.delivers().through(columns);
      return rows.then(
          new Operator.Scan(
              nextId(),
              scan.read().withColumns(columns.stream().map(scan.read().columns()::get).toList()),
              scan.bucketing(),
              scan.order().subList(0, delivers.ordering().order().size()),
              new Operator.Shape(types, delivers, 0, scan.detail())),
          0);
    }
    return rows.then(
        new Operator.Project(
            nextId(),
            input,
            columns,
            new Operator.Shape(types, input.delivers().through(columns), input.depth(), "")),
        0);
  }

  /**
   * Leaves the last columns in storage, where they gave an order that nothing needs to make again.
   */
  Rows withoutOrderColumns(Rows rows, int width) {
    Operator input = rows.operator();
    if (width == 0 || width == input.types().size()) {
      return rows;
    }
    var shape =
        new Operator.Shape(
            List.copyOf(input.types().subList(0, width)),
            input.delivers(),
            input.depth(),
            input.detail());
    if (input instanceof Operator.Scan scan && scan.read().lookup() == null) {
      return rows.then(
          new Operator.Scan(nextId(), scan.read(), scan.bucketing(), scan.order(), shape), 0);
    }
    String names = String.join(", ", Piece.numbered(width));
    return input instanceof Operator.PartQuery query
        ? rows.then(
            new Operator.PartQuery(
                nextId(),
                SqlText.of("SELECT ", names, " FROM (", query.sql(), ") AS ordered(", names, ")"),
                query.feeds(),
                shape),
            0)
        : rows;
  }

  private Rows move(
      Rows rows,
      Move move,
      List<Demand.Key> keys,
      Properties delivers,
      double costOfRow,
      String detail) {
    largestMoved = Math.max(largestMoved, rows.count());
    return rows.then(
        new Operator.Exchange(
            nextId(), rows.operator(), move, Demand.compared(keys), delivers, detail),
        time(rows, costOfRow));
  }

  private double time(Rows rows, double costOfRow) {
    return costs.time(rows.count() * costOfRow, rows.width(), rows.operator().depth());
  }
}
