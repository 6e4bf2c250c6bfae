package dev.furrow.engine.duckdb;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.apache.arrow.memory.AllocationManager;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.memory.unsafe.UnsafeAllocationManager;
import org.apache.arrow.memory.util.MemoryUtil;

/**
 * Keeps a few freed Arrow buffers for the next batches. The C library hands memory of their size
 * back to the system, and touching it anew costs more than filling it.
 */
final class ReusedMemory implements AllocationManager.Factory, AutoCloseable {
  private static final long SMALLEST = 16 << 10;
  private static final long LARGEST = 1 << 20;
  private static final long MOST_KEPT = 8 << 20;

  /** Addresses by size, which Arrow rounds up to a power of two. */
  private final Map<Long, Deque<Long>> spares = new HashMap<>();

  private long room = MOST_KEPT;

  BufferAllocator newAllocator() {
    return new RootAllocator(RootAllocator.configBuilder().allocationManagerFactory(this).build());
  }

  @Override
  public AllocationManager create(BufferAllocator accountant, long size) {
    if (size < SMALLEST || size > LARGEST) {
      return UnsafeAllocationManager.FACTORY.create(accountant, size);
    }
    long address = take(size);
    return new AllocationManager(accountant) {
      @Override
      public long getSize() {
        return size;
      }

      @Override
      protected long memoryAddress() {
        return address;
      }

      @Override
      protected void release0() {
        giveBack(address, size);
      }
    };
  }

  @Override
  public ArrowBuf empty() {
    return UnsafeAllocationManager.FACTORY.empty();
  }

  private synchronized long take(long size) {
    Long spare = sparesOf(size).poll();
    room += spare == null ? 0 : size;
    return spare == null ? MemoryUtil.allocateMemory(size) : spare;
  }

  private synchronized void giveBack(long address, long size) {
    if (size > room) {
      // Sizes that are no longer asked for must not hold the room for good.
      freeSpares();
    }
    if (size > room) {
      MemoryUtil.freeMemory(address);
    } else {
      room -= size;
      sparesOf(size).push(address);
    }
  }

  private Deque<Long> sparesOf(long size) {
    return spares.computeIfAbsent(size, unused -> new ArrayDeque<>());
  }

  private void freeSpares() {
    spares.forEach(
        (size, addresses) -> {
          room += size * addresses.size();
          addresses.forEach(MemoryUtil::freeMemory);
        });
    spares.clear();
  }

  /** Buffers that come back later are freed at once. */
  @Override
  public synchronized void close() {
    freeSpares();
    room = 0;
  }
}
