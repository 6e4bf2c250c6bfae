package dev.furrow.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.HashExchange;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Operator.Exchange;
import dev.furrow.engine.schedule.TaskGroup.Stops;
import dev.furrow.engine.stage.Job;
import dev.furrow.engine.stage.Stage;
import dev.furrow.engine.task.ScatterTask;
import dev.furrow.engine.task.TaskContext;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;

/** One job on the thread pool: runs its stages, and holds their rows until they are read. */
final class LocalJob {
  private final ExecutorService threads;
  private final Scheduler.Home home;
  private final TaskContext context;
  private final Resources resources = new Resources();
  private final Map<Integer, HashExchange> scattered = new ConcurrentHashMap<>();
  private final Map<Integer, Spool> spooled = new ConcurrentHashMap<>();

  LocalJob(ExecutorService threads, Scheduler.Home home, TaskContext context) {
    this.threads = threads;
    this.home = home;
    this.context = context;
  }

  Rows run(Job job) {
    try {
      for (Stage stage : job.stages()) {
        run(stage);
      }
      RunningQuery result = resources.add(new RunningQuery(job.result(), this, newStops()));
      return result.rows(resources);
    } catch (RuntimeException | Error e) {
      context.stop().request(FurrowException.from(e));
      try (resources) {
        throw context.stop().explain(e);
      }
    }
  }

  private void run(Stage stage) {
    context.stop().check();
    if (stage.root() instanceof Operator.Store store) {
      resources.onClose(() -> home.link().tidy("DROP TABLE IF EXISTS " + store.table()));
      try (var query = new RunningQuery(store.input(), this, newStops());
          var meter = context.meters().open(store)) {
        long count = query.changedRows();
        meter.executed();
        meter.in(count);
        meter.out(count, 0);
      }
      return;
    }
    var exchange = (Exchange) stage.root();
    try (var meter = context.meters().open(exchange)) {
      meter.executed();
    }
    if (exchange.keys().isEmpty()) {
      spool(exchange);
    } else {
      scatter(exchange);
    }
    context.stop().check();
  }

  private void scatter(Exchange exchange) {
    HashExchange target = resources.add(new HashExchange(exchange, context.workspace()));
    scattered.put(exchange.id(), target);
    Operator input =
        exchange.input() instanceof Operator.Combine combine ? combine.input() : exchange.input();
    Stops stops = newStops();
    try (var query = new RunningQuery((Operator.Query) input, this, stops.inner())) {
      BatchSource rows = query.batches();
      start(
              threadCount(),
              () -> ScatterTask.run(exchange, context, rows, target.newWriter()),
              stops,
              () -> {})
          .await();
    }
  }

  private void spool(Exchange exchange) {
    Spool target = resources.add(new Spool(exchange.types(), context.workspace()));
    spooled.put(exchange.id(), target);
    Consumer<Batch> sink =
        batch -> {
          try (var meter = context.meters().open(exchange)) {
            meter.passed(batch);
            meter.time(() -> target.add(batch));
          }
        };
    if (exchange.input() instanceof Operator.Run run) {
      try (var function = new RunningFunction(run, this, newStops(), sink)) {
        function.start(() -> {}).await();
      }
      return;
    }
    try (var query = new RunningQuery((Operator.Query) exchange.input(), this, newStops())) {
      BatchSource rows = query.batches();
      for (var batch = new Batch(exchange.types()); rows.readInto(batch); batch.clear()) {
        sink.accept(batch);
      }
    }
  }

  private Stops newStops() {
    return new Stops(context.stop(), context.stop().child());
  }

  TaskGroup start(int tasks, Runnable task, Stops stops, Runnable onEnd) {
    return new TaskGroup(threads, tasks, task, stops, onEnd);
  }

  HashExchange scattered(Exchange exchange) {
    return requireNonNull(scattered.get(exchange.id()));
  }

  Spool spooled(Exchange exchange) {
    return requireNonNull(spooled.get(exchange.id()));
  }

  Scheduler.Home home() {
    return home;
  }

  TaskContext context() {
    return context;
  }

  int threadCount() {
    return context.settings().threads();
  }
}
