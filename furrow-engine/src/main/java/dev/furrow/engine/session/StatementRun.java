package dev.furrow.engine.session;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Field;
import dev.furrow.engine.bind.Binder;
import dev.furrow.engine.bind.Environment;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Outcome;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.exchange.Workspace;
import dev.furrow.engine.optimize.Optimizer;
import dev.furrow.engine.parse.Fragment;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Statement;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.schedule.OutcomeRows;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.schedule.Scheduler;
import dev.furrow.engine.stage.Job;
import dev.furrow.engine.task.Meters;
import dev.furrow.engine.task.TaskContext;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes one statement from its text to its rows. */
final class StatementRun implements Environment {
  private final Session session;
  private final Engine engine;
  private final Link link;
  private final Stop stop;
  private final Resources resources = new Resources();
  private final Binder binder = new Binder(this);
  private final Meters meters = new Meters();
  private Supplier<Profile> previous;
  private final long started = System.nanoTime();
  private long ended;
  private long rowsOut;
  private boolean prepared;
  private boolean succeeded;
  private int stored;

  StatementRun(Session session, Stop stop) {
    this.session = session;
    this.engine = session.engine();
    this.link = session.link();
    this.stop = stop;
    this.previous = session.previousProfile();
  }

  Rows start(Tokens tokens) {
    try {
      session.finished(() -> Profile.EMPTY);
      Rows rows = resources.add(run(Parser.parse(tokens)));
      succeeded = true;
      if (tokens.holdsAny("SET", "RESET", "PRAGMA", "USE", "CALL", "LOAD")) {
        session.settingsMayChange();
      }
      if (tokens.get(0).is("ATTACH")) {
        resources.close();
        engine.database().views().lookForStored(link);
      }
      return new Result(rows);
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      try (resources) {
        throw Hints.add(fail(e), tokens, engine.functions()).orAt(tokens.get(0).place());
      }
    }
  }

  private Rows run(Statement statement) {
    if (statement instanceof Statement.ShowFunctions) {
      return plain(Help.functions(engine.functions()));
    }
    if (statement instanceof Statement.DescribeFunction describe) {
      return plain(Help.function(engine.functions(), describe.name()));
    }
    if (statement instanceof Statement.CreateView view) {
      List<Field> fields =
          binding(view.fragment(), () -> binder.columnsOfView(view.fragment(), view.schema()));
      var kept = new CallViews.View(UUID.randomUUID().toString(), view.query());
      return plain(SqlText.of(view.head(), " ", CallViews.body(kept, fields)));
    }
    if (statement instanceof Statement.Explain explain) {
      return explain(explain);
    }
    Fragment fragment = ((Statement.Sql) statement).fragment();
    Body body = binding(fragment, () -> binder.statement(fragment));
    if (body.sources().isEmpty()) {
      return plain(body.text());
    }
    Operator.Query plan = plan(body);
    session.finished(() -> Profile.of(plan, meters));
    return execute(plan, body);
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
    Body body = binding(explain.fragment(), () -> binder.statement(explain.fragment()));
    if (body.sources().isEmpty()) {
      return plain(SqlText.of(explain.head(), " ", body.text()));
    }
    explain
        .otherOption()
        .ifPresent(
            option -> {
              throw option.error("a statement with calls is explained only as text");
            });
    Operator.Query plan = plan(body);
    if (explain.analyze()) {
      drain(execute(plan, body));
    }
    Rows text = plain(Explain.of(plan, explain.analyze() ? Optional.of(meters) : Optional.empty()));
    session.finished(() -> Profile.of(plan, meters));
    return text;
  }

  /** Binding may read files and run constants, so it too can be stopped. */
  private <T> T binding(Fragment fragment, Supplier<T> work) {
    if (!fragment.tables().isEmpty()) {
      prepareForCalls();
    }
    try (Resources unused = link.interruptOn(stop)) {
      return work.get();
    }
  }

  private Operator.Query plan(Body body) {
    prepareForCalls();
    try (Resources unused = link.interruptOn(stop)) {
      return Optimizer.plan(body, link, settings(), views());
    }
  }

  private Rows execute(Operator.Query plan, Body body) {
    var own = resources.add(new Resources());
    engine.memory().makeRoomForCalls(engine.database(), own);
    var workspace =
        new Workspace(
            engine.memory().pool(),
            engine.memory().taskBytes(settings().threads()),
            own.add(engine.scratch().child()),
            engine.database().allocator(),
            stop);
    IdentityHashMap<CallSpec, PlannedCall> calls = body.calls();
    var context =
        new TaskContext(workspace, settings(), spec -> requireNonNull(calls.get(spec)), meters);
    return engine.scheduler().run(Job.of(plan), new Scheduler.Home(link, session.views()), context);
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

  private void drain(Rows rows) {
    try (rows) {
      while (!rows.next().isEmpty()) {
        stop.check();
      }
    }
  }

  private FurrowException fail(Throwable thrown) {
    succeeded = false;
    stop.request(FurrowException.from(thrown));
    return stop.explain(thrown);
  }

  @Override
  public String store(Body query) {
    String table = "temp.main.furrow_once_" + ++stored;
    Body creation =
        query.withText(SqlText.of("CREATE TEMPORARY TABLE ", table, " AS ", query.text()));
    Operator.Query plan = plan(creation);
    resources.onClose(() -> link.tidy("DROP TABLE IF EXISTS " + table));
    drain(execute(plan, creation));
    return table;
  }

  @Override
  public Link link() {
    return link;
  }

  @Override
  public FunctionCatalog functions() {
    return engine.functions();
  }

  @Override
  public Settings settings() {
    return session.settings();
  }

  @Override
  public Optional<CallViews.Binding> views() {
    return engine.database().views().mayExist() ? Optional.of(session.views()) : Optional.empty();
  }

  @Override
  public String previousProfile() {
    return previous.get().query();
  }

  @Override
  public void warn(String message) {
    session.warn(message);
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
      // The session keeps this statement's profile, which must not keep all those before it.
      previous = () -> Profile.EMPTY;
      resources.close();
    }
  }
}
