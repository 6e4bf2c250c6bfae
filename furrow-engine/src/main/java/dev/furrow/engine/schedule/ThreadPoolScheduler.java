package dev.furrow.engine.schedule;

import dev.furrow.engine.stage.Job;
import dev.furrow.engine.task.TaskContext;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Runs every task in this process. A stage's tasks pull their work, so uneven shares even out. */
public final class ThreadPoolScheduler implements Scheduler, AutoCloseable {
  private static final long STACK_BYTES = 16L << 20;

  /** Unbounded, as stages that stream into one another must all have their threads. */
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            var thread = new Thread(null, task, "furrow-task", STACK_BYTES);
            thread.setDaemon(true);
            return thread;
          });

  @Override
  public Rows run(Job job, Home home, TaskContext context) {
    return new LocalJob(threads, home, context).start(job);
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
