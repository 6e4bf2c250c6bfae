package dev.furrow.functions;

import dev.furrow.api.Column;
import dev.furrow.api.Group;
import dev.furrow.api.PartitionFunction;
import dev.furrow.api.Row;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Slice;
import java.nio.LongBuffer;

/** Numbers one group's sessions: a slice at a time where that pays, and else row by row. */
final class Sessions implements PartitionFunction {
  private static final int FEWEST_IN_BULK = 16;

  private final Column time;
  private final Gaps gaps;
  private final Column session;
  private long[] numbers = new long[0];

  Sessions(Column time, Gaps gaps, Column session) {
    this.time = time;
    this.gaps = gaps;
    this.session = session;
  }

  @Override
  public void process(Group group, RowWriter out) {
    long last = -1;
    for (Slice rows = group.rows().nextSlice(); rows != null; rows = group.rows().nextSlice()) {
      last =
          rows.size() < FEWEST_IN_BULK || rows.hasNulls(time)
              ? oneByOne(rows, last, out)
              : inBulk(rows, last, out);
    }
  }

  private long oneByOne(Slice rows, long before, RowWriter out) {
    long last = before;
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.row(i);
      if (!row.isNull(time)) {
        last += gaps.stepTo(row) || last < 0 ? 1 : 0;
        out.setLong(session, last);
      }
      out.emit(row);
    }
    return last;
  }

  private long inBulk(Slice rows, long before, RowWriter out) {
    numbers = numbers.length < rows.size() ? new long[rows.size()] : numbers;
    gaps.number(rows, before, numbers);
    out.setLongs(session, LongBuffer.wrap(numbers, 0, rows.size())).emitAll(rows);
    return numbers[rows.size() - 1];
  }
}
