package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Aggregate;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.QueryResult;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RunningAggregate;
import dev.furrow.api.Task;
import dev.furrow.engine.contract.ResolvedAggregate;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.ScratchFolder;
import dev.furrow.engine.exchange.Spool;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a function's instance can use, all of which ends with its task. */
final class TaskServices implements Task, AutoCloseable {
  private final TaskContext context;
  private final Function<Input, Spool.@Nullable Reader> dimensions;
  private final Resources resources = new Resources();
  private final ScratchFolder folder;
  private final Deque<Link> idleLinks = new ArrayDeque<>();
  private final Set<AutoCloseable> openResults = new HashSet<>();
  private @Nullable AutoCloseable instance;

  TaskServices(TaskContext context, Function<Input, Spool.@Nullable Reader> dimensions) {
    this.context = context;
    this.dimensions = dimensions;
    this.folder = resources.add(context.workspace().folder().child());
  }

  /** Closes the function's instance with the task, if it can be closed. */
  <T> T keep(T function) {
    instance = function instanceof AutoCloseable closeable ? closeable : null;
    return requireNonNull(function, "the factory returned null");
  }

  @Override
  public RowCursor rows(Input dimension) {
    Spool.Reader rows = dimensions.apply(dimension);
    if (rows == null) {
      throw new FunctionException("the input " + dimension.name() + " must be a DIMENSION");
    }
    return new Cursor(dimension, context.stop()).restart(Cursor.over(rows));
  }

  @Override
  public RunningAggregate start(Aggregate aggregate) {
    var resolved = (ResolvedAggregate) aggregate;
    return PlainAggregate.supports(resolved)
        ? new PlainAggregate(resolved)
        : resources.add(new DuckDbAggregate(resolved, context.workspace(), borrow()));
  }

  @Override
  public QueryResult query(String sql) {
    Link link = borrow();
    var end = new Resources();
    openResults.add(end);
    end.onClose(() -> idleLinks.push(link));
    end.onClose(() -> openResults.remove(end));
    return new OwnQuery(link, sql, context.stop(), end);
  }

  private Link borrow() {
    if (!idleLinks.isEmpty()) {
      return idleLinks.pop();
    }
    Link link = resources.add(context.settings().connect());
    resources.add(link.interruptOn(context.stop()));
    return link;
  }

  @Override
  public Path temporaryFolder() {
    return folder.path();
  }

  @Override
  public void close() throws Exception {
    try (resources) {
      List.copyOf(openResults).forEach(resources::add);
      if (instance != null) {
        instance.close();
      }
    }
  }
}
