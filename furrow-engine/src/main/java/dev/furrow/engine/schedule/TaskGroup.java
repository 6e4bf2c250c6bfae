package dev.furrow.engine.schedule;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Stop;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The running tasks of one stage. */
final class TaskGroup {
  /** How long a stopped stage waits for user code that heeds neither the stop nor an interrupt. */
  private static final long PATIENCE_MILLIS = 2000;

  private static final long POLL_MILLIS = 20;

  private final Stop stop;
  private final CountDownLatch finished;
  private final Set<Thread> running = new HashSet<>();

  /**
   * Starts the tasks. A failure stops the statement, unless the stage was already being stopped.
   *
   * @param onEnd runs once, after the last task
   */
  TaskGroup(ExecutorService threads, int count, Runnable task, Stops stops, Runnable onEnd) {
    this.stop = stops.stage();
    this.finished = new CountDownLatch(count);
    var left = new AtomicInteger(count);
    for (int i = 0; i < count; i++) {
      threads.execute(
          () -> {
            try {
              track(true);
              task.run();
            } catch (Throwable e) {
              if (!stop.requested()) {
                stops.statement().request(FurrowException.from(e));
              }
            } finally {
              track(false);
              if (left.decrementAndGet() == 0) {
                onEnd.run();
              }
              finished.countDown();
            }
          });
    }
    stop.onRequest(this::interrupt);
  }

  /**
   * A statement's stop sets off its stages'. A stage is stopped alone once its rows are not wanted.
   */
  record Stops(Stop statement, Stop stage) {
    Stops inner() {
      return new Stops(statement, stage.child());
    }
  }

  private synchronized void track(boolean started) {
    if (started) {
      running.add(Thread.currentThread());
    } else {
      running.remove(Thread.currentThread());
    }
  }

  private synchronized void interrupt() {
    running.forEach(Thread::interrupt);
  }

  void await() {
    boolean interrupted = Thread.interrupted();
    for (long waited = 0; finished.getCount() > 0 && waited < PATIENCE_MILLIS; ) {
      try {
        if (!finished.await(POLL_MILLIS, TimeUnit.MILLISECONDS) && stop.requested()) {
          waited += POLL_MILLIS;
        }
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
