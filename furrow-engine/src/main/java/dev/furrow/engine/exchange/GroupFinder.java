package dev.furrow.engine.exchange;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.LongValues;
import dev.furrow.engine.data.Values;
import dev.furrow.engine.plan.SortKey;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds where groups start in rows that are grouped already. With no keys, all are one group. */
public final class GroupFinder implements Groups.Reader {
  private final Spool.Reader batches;
  private final List<SortKey> keys;
  private final boolean rowByRow;
  private @Nullable Batch upcoming;

  /** Each batch must stay valid while the next is read. */
  public GroupFinder(Spool.Reader batches, List<SortKey> keys, boolean rowByRow) {
    this.batches = batches;
    this.keys = keys;
    this.rowByRow = rowByRow;
    this.upcoming = batches.next();
  }

  @Override
  public @Nullable Groups next() {
    Batch rows = upcoming;
    if (rows == null) {
      return null;
    }
    upcoming = batches.next();
    int[] starts = starts(rows);
    boolean goesOn =
        !rowByRow
            && upcoming != null
            && Keys.compare(rows, rows.size() - 1, keys, upcoming, 0, keys) == 0;
    return new Groups(rows, starts, starts.length - 1, goesOn);
  }

  private int[] starts(Batch rows) {
    var starts = IntStream.builder().add(0);
    Values first = rows.column(keys.isEmpty() ? 0 : keys.get(0).column());
    if (keys.size() == 1
        && !rowByRow
        && first instanceof LongValues longs
        && !longs.mayHaveNulls()
        && !keys.get(0).floating()) {
      for (int row = 1; row < rows.size(); row++) {
        if (longs.get(row) != longs.get(row - 1)) {
          starts.add(row);
        }
      }
    } else if (rowByRow || !keys.isEmpty()) {
      for (int row = 1; row < rows.size(); row++) {
        if (rowByRow || Keys.compare(rows, row - 1, keys, rows, row, keys) != 0) {
          starts.add(row);
        }
      }
    }
    return starts.add(rows.size()).build().toArray();
  }
}
