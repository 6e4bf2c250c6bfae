package dev.furrow.engine.duckdb;

import dev.furrow.engine.error.Resources;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Connections with a session's settings, which a statement's queries borrow in turn. */
public final class Links implements AutoCloseable {
  private final Settings settings;
  private final Queue<Link> idle = new ConcurrentLinkedQueue<>();
  private volatile boolean closed;

  public Links(Settings settings) {
    this.settings = settings;
  }

  /** Gives it back when the resources are closed. */
  public Link borrow(Resources until) {
    Link link = Optional.ofNullable(idle.poll()).orElseGet(settings::connect);
    until.onClose(
        () -> {
          idle.add(link);
          if (closed) {
            close();
          }
        });
    return link;
  }

  @Override
  public void close() {
    closed = true;
    for (Link link = idle.poll(); link != null; link = idle.poll()) {
      link.close();
    }
  }
}
