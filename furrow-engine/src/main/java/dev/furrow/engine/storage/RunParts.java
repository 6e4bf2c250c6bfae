package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNull;

import dev.furrow.data.Batch;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts a run's batches into the parts that become its files. */
final class RunParts {
  /** Before compression. A change to one row rewrites its file. */
  private static final long BYTES_IN_A_FILE = 256L << 20;

  /**
   * Between larger 32-bit values, DuckDB may write differences of 33 bits, which Arrow's reader of
   * Parquet refuses.
   */
  private static final int BITS_THAT_SUIT_DELTAS = 31;

  private final Supplier<@Nullable Batch> batches;
  private @Nullable Batch waiting;
  private boolean suitsDeltas = true;
  private long bytes;

  RunParts(Supplier<@Nullable Batch> batches) {
    this.batches = batches;
  }

  /** False if no rows are left. */
  boolean startNext() {
    waiting = waiting == null ? batches.get() : waiting;
    suitsDeltas &= waiting != null && suitsDeltas(waiting);
    bytes = 0;
    return waiting != null;
  }

  /** Whether this part may have the delta encodings, which are the quickest to decode. */
  boolean suitsDeltas() {
    return suitsDeltas;
  }

  /** About how many rows fill so many bytes, going by a part's first batch. */
  long rowsIn(long someBytes) {
    return someBytes * requireNonNull(waiting).size() / Math.max(1, waiting.bytes());
  }

  /** This part's next batch, or null at its end. */
  @Nullable Batch next() {
    if (bytes >= BYTES_IN_A_FILE) {
      return null;
    }
    Batch batch = waiting == null ? batches.get() : waiting;
    waiting = null;
    if (batch == null || (suitsDeltas && !suitsDeltas(batch))) {
      waiting = batch;
      bytes = BYTES_IN_A_FILE;
      return null;
    }
    bytes += batch.bytes();
    return batch;
  }

  private static boolean suitsDeltas(Batch batch) {
    return IntStream.range(0, batch.width())
        .allMatch(column -> batch.column(column).intsFit(BITS_THAT_SUIT_DELTAS));
  }
}
