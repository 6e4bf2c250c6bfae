package dev.furrow.engine.schedule;

import dev.furrow.api.SqlType;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.task.TaskInputs.Morsel;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Deals a query's rows to tasks in small shares. */
final class Morsels {
  private static final int MOST_ROWS = 16_384;
  private static final long MOST_BYTES = 256 << 10;

  private final Supplier<BatchSource> opener;
  private final List<SqlType> types;
  private final int mostRows;
  private @Nullable BatchSource source;
  private Batch batch;
  private int step;
  private int dealt;

  /** {@code cost} is that of a row, in plain copies. The query starts on the first request. */
  Morsels(Supplier<BatchSource> opener, List<SqlType> types, double cost) {
    this.opener = opener;
    this.types = types;
    this.mostRows = (int) Math.max(1, MOST_ROWS / Math.max(1, cost));
    this.batch = new Batch(types);
  }

  synchronized @Nullable Morsel next() {
    if (source == null) {
      // If opening fails, no other task must try again.
      source =
          target -> {
            throw FurrowException.of("the input could not be read");
          };
      source = opener.get();
    }
    while (dealt == batch.size()) {
      batch = new Batch(types);
      dealt = 0;
      if (!source.readInto(batch)) {
        return null;
      }
      step = Math.min(mostRows, batch.rowsIn(MOST_BYTES));
    }
    int from = dealt;
    dealt = Math.min(batch.size(), from + step);
    return new Morsel(batch, from, dealt);
  }
}
