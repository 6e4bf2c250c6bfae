package dev.furrow.engine.schedule;

import dev.furrow.api.Annotation;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.HashExchange;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.schedule.TaskGroup.Stops;
import dev.furrow.engine.task.FunctionTask;
import dev.furrow.engine.task.TaskContext;
import dev.furrow.engine.task.TaskInputs;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The tasks of one call, and the work that they share. */
final class RunningFunction implements TaskInputs, AutoCloseable {
  private final Operator.Run run;
  private final LocalJob job;
  private final Stops stops;
  private final Consumer<Batch> sink;
  private final List<HashExchange> exchanges;
  private final Queue<Partition> partitions;
  private final Optional<Morsels> morsels;

  /** Holds the streaming input, which a task opens. */
  private final Resources input = new Resources();

  private final ReentrantLock opening = new ReentrantLock();
  private @Nullable TaskGroup tasks;

  RunningFunction(Operator.Run run, LocalJob job, Stops stops, Consumer<Batch> sink) {
    this.run = run;
    this.job = job;
    this.stops = stops;
    this.sink = sink;
    this.exchanges = run.sorted().stream().map(sort -> job.scattered(sort.input())).toList();
    this.partitions = new ConcurrentLinkedQueue<>(Partition.of(exchanges, job.threadCount()));
    double cost =
        job.context()
            .calls()
            .apply(run.call())
            .declared(Annotation.RuntimeApprox.class)
            .mapToDouble(Annotation.RuntimeApprox::factor)
            .max()
            .orElse(1);
    this.morsels = run.streamed().map(query -> new Morsels(() -> open(query), query.types(), cost));
  }

  /** Starts the tasks, unless they run already. */
  synchronized TaskGroup start(Runnable onEnd) {
    if (tasks == null) {
      int count =
          morsels.isPresent()
              ? job.threadCount()
              : Math.max(1, Math.min(job.threadCount(), partitions.size()));
      TaskContext context = job.context().until(stops.stage());
      tasks =
          job.start(count, () -> new FunctionTask(run, context, this, sink).run(), stops, onEnd);
    }
    return tasks;
  }

  private BatchSource open(Operator.Query query) {
    opening.lock();
    try {
      stops.stage().check();
      return input.add(new RunningQuery(query, job, stops.inner())).batches();
    } finally {
      opening.unlock();
    }
  }

  @Override
  public Spool whole(Operator.Exchange exchange) {
    return job.spooled(exchange);
  }

  @Override
  public @Nullable List<BatchSource> nextPartition() {
    Partition partition = partitions.poll();
    return partition == null
        ? null
        : exchanges.stream().map(exchange -> exchange.read(partition)).toList();
  }

  @Override
  public @Nullable Morsel nextMorsel() {
    return morsels.orElseThrow().next();
  }

  @Override
  public void close() {
    stops.stage().request(RunningQuery.notWanted());
    TaskGroup started;
    synchronized (this) {
      started = tasks;
    }
    if (started != null) {
      started.await();
    }
    // A task that is still inside DuckDB must leave before the session's connection is used again.
    opening.lock();
    try (input) {
      exchanges.forEach(HashExchange::close);
    } finally {
      opening.unlock();
    }
  }
}
