package dev.furrow.engine.session;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.engine.bind.Binder;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Links;
import dev.furrow.engine.duckdb.Outcome;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.exchange.Workspace;
import dev.furrow.engine.optimize.Optimizer;
import dev.furrow.engine.parse.Fragment;
import dev.furrow.engine.parse.Invocation;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Statement;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.schedule.OutcomeRows;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.schedule.Scheduler;
import dev.furrow.engine.stage.Job;
import dev.furrow.engine.task.Meters;
import dev.furrow.engine.task.TaskContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes one statement from its text to its rows. */
final class StatementRun {
  private final Session session;
  private final Engine engine;
  private final Link link;
  private final Stop stop;
  private final Resources resources = new Resources();
  private final Meters meters = new Meters();
  private final StatementEnvironment environment;
  private final Binder binder;
  private final long started = System.nanoTime();
  private long ended;
  private long rowsOut;
  private boolean prepared;
  private boolean succeeded;
  private int tables;

  /**
   * What a statement comes to: queries with tables of Furrow's in them, and SQL to run after them.
   */
  private record Work(List<Body> queries, List<String> afterwards) {
    boolean isPlain() {
      return queries.size() == 1 && afterwards.isEmpty() && queries.get(0).sources().isEmpty();
    }
  }

  StatementRun(Session session, Stop stop) {
    this.session = session;
    this.engine = session.engine();
    this.link = session.link();
    this.stop = stop;
    this.environment = new StatementEnvironment(session, this::store);
    this.binder = new Binder(environment);
  }

  Rows start(Tokens tokens) {
    try {
      session.finished(() -> Profile.EMPTY);
      session.macros().noteStatement(tokens);
      resources.onClose(() -> session.macros().noteStatement(tokens));
      Rows rows = resources.add(run(Parser.parse(tokens)));
      succeeded = true;
      if (tokens.holdsAny("SET", "RESET", "PRAGMA", "USE", "LOAD")
          || (tokens.holdsAny("CALL") && !prepared)) {
        session.settingsMayChange();
      }
      if (tokens.get(0).is("ATTACH")) {
        resources.close();
        engine.database().views().lookForStored(link);
      }
      return new Result(rows);
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      FurrowException error = fail(e);
      try {
        resources.close();
      } catch (FurrowException alsoFailed) {
        error.addSuppressed(alsoFailed);
      }
      throw Hints.add(error, tokens, environment.functions()).orAt(tokens.get(0).place());
    }
  }

  private Rows run(Statement statement) {
    if (statement instanceof Statement.CreateView view) {
      prepareForCalls();
      List<Field> fields = stoppable(() -> binder.columnsOfView(view.fragment(), view.schema()));
      var kept = new CallViews.View(UUID.randomUUID().toString(), view.query());
      return plain(SqlText.of(view.head(), " ", CallViews.body(kept, fields)));
    }
    if (statement instanceof Statement.Explain explain) {
      return explain(explain);
    }
    if (!(statement instanceof Statement.Sql || statement instanceof Statement.Invoke)) {
      return new Commands(session, environment.functions())
          .run(statement)
          .map(this::plain)
          .orElse(Rows.NONE);
    }
    Work work = bind(statement);
    if (work.isPlain()) {
      return plain(work.queries.get(0).text());
    }
    Optimizer.Plan plan = plan(work.queries);
    session.finished(() -> Profile.of(plan.statements(), meters));
    return work.afterwards.isEmpty() ? execute(plan) : complete(plan, work);
  }

  private Work bind(Statement statement) {
    if (statement instanceof Statement.Invoke invoke) {
      return environment.functions().find(invoke.invocation().name().name()).isPresent()
          ? bind(invoke.invocation())
          : bind(invoke.otherwise().get());
    }
    Fragment fragment = ((Statement.Sql) statement).fragment();
    if (!fragment.tables().isEmpty()) {
      prepareForCalls();
    }
    return new Work(List.of(stoppable(() -> binder.statement(fragment))), List.of());
  }

  /** An output may take the name of an input, so none gets its name before all are complete. */
  private Work bind(Invocation invocation) {
    prepareForCalls();
    List<Body> queries = new ArrayList<>();
    List<String> afterwards = new ArrayList<>();
    stoppable(() -> binder.invocation(invocation))
        .forEach(
            (name, query) -> {
              String table = newTable();
              queries.add(into(table, query));
              afterwards.add("DROP TABLE IF EXISTS temp.main." + Sql.identifier(name));
              afterwards.add("ALTER TABLE " + table + " RENAME TO " + Sql.identifier(name));
            });
    return new Work(queries, afterwards);
  }

  /** A statement with nothing of Furrow's in it goes to DuckDB whole. */
  private Rows plain(SqlText sql) {
    session.views().use(Map.of());
    var own = resources.add(new Resources());
    own.add(link.interruptOn(stop));
    Outcome outcome = own.add(link.run(sql));
    session.finished(() -> Profile.ofPlain(sql.toString(), rowsOut, ended - started));
    return new OutcomeRows(outcome, own);
  }

  private Rows explain(Statement.Explain explain) {
    Work work = bind(explain.subject());
    if (work.isPlain()) {
      return plain(SqlText.of(explain.head(), " ", work.queries.get(0).text()));
    }
    explain
        .otherOption()
        .ifPresent(
            option -> {
              throw option.error("a statement with calls is explained only as text");
            });
    Optimizer.Plan plan = plan(work.queries);
    if (explain.analyze()) {
      complete(plan, work);
    }
    Rows text =
        plain(
            Explain.of(
                plan.statements(), explain.analyze() ? Optional.of(meters) : Optional.empty()));
    session.finished(() -> Profile.of(plan.statements(), meters));
    return text;
  }

  /** Binding may read files and run constants, so it too can be stopped. */
  private <T> T stoppable(Supplier<T> work) {
    try (Resources unused = link.interruptOn(stop)) {
      return work.get();
    }
  }

  private Optimizer.Plan plan(List<Body> queries) {
    prepareForCalls();
    return stoppable(() -> Optimizer.plan(queries, environment));
  }

  private Rows execute(Optimizer.Plan plan) {
    var own = resources.add(new Resources());
    Settings settings = session.settings();
    engine.memory().makeRoomForCalls(engine.database(), own);
    var workspace =
        new Workspace(
            engine.memory().pool(),
            engine.memory().taskBytes(settings.threads()),
            own.add(engine.scratch().child()),
            engine.database().allocator(),
            stop);
    var context =
        new TaskContext(
            workspace, settings, own.add(new Links(settings)), plan.calls(), meters, plan.degree());
    return engine
        .scheduler()
        .run(Job.of(plan.statements()), new Scheduler.Home(link, session.views()), context);
  }

  /** Runs the work to its end, and drops its rows. */
  private Rows complete(Optimizer.Plan plan, Work work) {
    try (Rows rows = execute(plan)) {
      while (!rows.next().isEmpty()) {
        stop.check();
      }
    }
    work.afterwards.forEach(link::execute);
    return Rows.NONE;
  }

  /** All of a statement's queries share one transaction, and so one snapshot and one now(). */
  private void prepareForCalls() {
    if (!prepared && !link.inTransaction()) {
      link.execute("BEGIN");
      resources.onClose(
          () -> link.execute(succeeded && !resources.failed() ? "COMMIT" : "ROLLBACK"));
    }
    prepared = true;
  }

  private FurrowException fail(Throwable thrown) {
    succeeded = false;
    stop.request(FurrowException.from(thrown));
    return stop.explain(thrown);
  }

  private String store(Body query) {
    String table = newTable();
    var work = new Work(List.of(into(table, query)), List.of());
    complete(plan(work.queries), work);
    return table;
  }

  private static Body into(String table, Body query) {
    return query.withText(SqlText.of("CREATE TEMPORARY TABLE ", table, " AS ", query.text()));
  }

  /** The name for a table that does not outlive the statement. */
  private String newTable() {
    prepareForCalls();
    String table = "temp.main.furrow_once_" + ++tables;
    resources.onClose(() -> link.tidy("DROP TABLE IF EXISTS " + table));
    return table;
  }

  /** Ends the statement when it is closed. */
  private final class Result implements Rows {
    private final Rows rows;

    Result(Rows rows) {
      this.rows = rows;
    }

    @Override
    public boolean isQuery() {
      return rows.isQuery();
    }

    @Override
    public List<String> names() {
      return rows.names();
    }

    @Override
    public List<String> typeNames() {
      return rows.typeNames();
    }

    @Override
    public List<List<@Nullable String>> next() {
      try {
        stop.check();
        var some = rows.next();
        rowsOut += some.size();
        return some;
      } catch (RuntimeException | OutOfMemoryError e) {
        throw fail(e);
      }
    }

    @Override
    public void close() {
      ended = System.nanoTime();
      environment.forgetPreviousProfile();
      resources.close();
    }
  }
}
