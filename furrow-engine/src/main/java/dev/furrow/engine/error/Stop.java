package dev.furrow.engine.error;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells the threads of a piece of work to end, and why. The first reason stands, so that the errors
 * which stopping causes never hide it.
 */
public final class Stop {
  private final List<Runnable> listeners = new ArrayList<>();
  private volatile @Nullable FurrowException reason;

  public void request(FurrowException why) {
    List<Runnable> waiting;
    synchronized (this) {
      if (reason != null) {
        return;
      }
      reason = why;
      waiting = List.copyOf(listeners);
    }
    waiting.forEach(Runnable::run);
  }

  /** Runs the listener on a request, or now if there was one. */
  public void onRequest(Runnable listener) {
    synchronized (this) {
      if (reason == null) {
        listeners.add(listener);
        return;
      }
    }
    listener.run();
  }

  /** A stop that this one sets off, but not the other way round. */
  public Stop child() {
    var child = new Stop();
    onRequest(() -> child.request(requireNonNull(reason)));
    return child;
  }

  public boolean requested() {
    return reason != null;
  }

  /** Throws the reason, if there is one. */
  public void check() {
    FurrowException why = reason;
    if (why != null) {
      throw why;
    }
  }

  /** The first reason, for which what was thrown may be only a symptom. */
  public FurrowException explain(Throwable thrown) {
    FurrowException why = reason;
    return why != null ? why : FurrowException.from(thrown);
  }
}
