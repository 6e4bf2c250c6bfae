package dev.furrow.engine.schedule;

import java.util.ArrayDeque;
import java.util.Queue;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.jspecify.annotations.Nullable;

/**
 * Passes a function's batches to the DuckDB threads that scan them. Producers run only a little
 * ahead, so a LIMIT wastes little work, and with one thread the two sides take turns.
 */
final class Handoff implements AutoCloseable {
  private final TaskGroup.Stops stops;
  private final int lookahead;
  private final Queue<ArrowRecordBatch> ready = new ArrayDeque<>();
  private int waiting;
  private boolean ended;

  Handoff(TaskGroup.Stops stops, int threads) {
    this.stops = stops;
    this.lookahead = 2 * (threads - 1);
    stops.stage().onRequest(this::end);
  }

  synchronized void put(ArrowRecordBatch message) {
    if (ended) {
      message.close();
    } else {
      ready.add(message);
      notifyAll();
    }
    while (!ended && ready.size() >= lookahead + waiting) {
      pause();
    }
    stops.stage().check();
  }

  /** A stage stopped alone gives an end, since an error would abort the session's transaction. */
  synchronized @Nullable ArrowRecordBatch take() {
    waiting++;
    notifyAll();
    while (!ended && ready.isEmpty()) {
      pause();
    }
    waiting--;
    stops.statement().check();
    return stops.stage().requested() ? null : ready.poll();
  }

  synchronized void end() {
    ended = true;
    notifyAll();
  }

  @SuppressWarnings("WaitNotInLoop") // Both callers loop.
  private void pause() {
    try {
      wait();
    } catch (InterruptedException e) {
      // Only a stop interrupts, and it ends the handoff too.
      ended |= stops.stage().requested();
    }
  }

  @Override
  public synchronized void close() {
    end();
    ready.forEach(ArrowRecordBatch::close);
    ready.clear();
  }
}
