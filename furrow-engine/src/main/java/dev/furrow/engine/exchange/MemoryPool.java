package dev.furrow.engine.exchange;

import java.util.concurrent.atomic.AtomicLong;

/** The bytes that rows may take while they wait between stages. */
public final class MemoryPool {
  private final AtomicLong free;

  public MemoryPool(long bytes) {
    this.free = new AtomicLong(bytes);
  }

  /** Takes the bytes even if they are not free, and tells whether they were. */
  boolean take(long bytes) {
    return free.addAndGet(-bytes) >= 0;
  }

  void giveBack(long bytes) {
    free.addAndGet(bytes);
  }

  public long freeBytes() {
    return free.get();
  }
}
