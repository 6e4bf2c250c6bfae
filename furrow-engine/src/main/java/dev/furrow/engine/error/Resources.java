package dev.furrow.engine.error;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Closes things in the reverse order of their opening, all of them whatever fails. */
public final class Resources implements AutoCloseable {
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private volatile boolean failed;

  public synchronized <T extends AutoCloseable> T add(T resource) {
    open.push(resource);
    return resource;
  }

  public void onClose(Runnable action) {
    add(action::run);
  }

  @Override
  public void close() {
    FurrowException first = null;
    for (AutoCloseable resource = take(); resource != null; resource = take()) {
      try {
        resource.close();
      } catch (Exception e) {
        failed = true;
        first = first == null ? FurrowException.from(e) : first;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  /** Whether closing something has failed so far. */
  public boolean failed() {
    return failed;
  }

  private synchronized @Nullable AutoCloseable take() {
    return open.poll();
  }
}
