package dev.furrow.functions;

import dev.furrow.api.Column;
import dev.furrow.api.Group;
import dev.furrow.api.PartitionFunction;
import dev.furrow.api.Row;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Slice;
import java.nio.LongBuffer;
import java.util.Arrays;

/** One instance of match_path. */
final class Paths implements PartitionFunction {
  static final int START = 1;
  static final int END = 2;

  private static final int ROWS_AT_ONCE = 2048;
  private static final int FEWEST_IN_BULK = 8;

  /** What rows that are no start or end mostly fall outside of. */
  private final long least;

  private final long width;
  private final Column category;
  private final long[] starts;
  private final long[] ends;
  private final Column length;
  private final long[] values = new long[ROWS_AT_ONCE];

  /** The position in the group of the latest start, if that is unused; else -1. */
  private long start;

  Paths(Column category, long[] starts, long[] ends, Column length) {
    this.category = category;
    this.starts = Arrays.stream(starts).sorted().toArray();
    this.ends = Arrays.stream(ends).sorted().toArray();
    this.length = length;
    this.least = Math.min(this.starts[0], this.ends[0]);
    this.width = Math.max(this.starts[starts.length - 1], this.ends[ends.length - 1]) - least;
  }

  @Override
  public void process(Group group, RowWriter out) {
    start = -1;
    long position = 0;
    RowCursor rows = group.rows();
    for (Slice slice = rows.nextSlice(); slice != null; slice = rows.nextSlice()) {
      if (slice.size() < FEWEST_IN_BULK) {
        oneByOne(slice, position, out);
      } else {
        inBulk(slice, position, out);
      }
      position += slice.size();
    }
  }

  private void oneByOne(Slice slice, long position, RowWriter out) {
    for (int i = 0; i < slice.size(); i++) {
      Row row = slice.row(i);
      if (!row.isNull(category)) {
        long value = row.getLong(category);
        if (isCandidate(value)) {
          visit(value, position + i, out);
        }
      }
    }
  }

  private void inBulk(Slice slice, long position, RowWriter out) {
    LongBuffer all = slice.longs(category);
    for (int from = 0, count; from < slice.size(); from += count) {
      count = Math.min(ROWS_AT_ONCE, slice.size() - from);
      all.get(from, values, 0, count);
      for (int at = nextCandidate(0, count); at < count; at = nextCandidate(at + 1, count)) {
        // A NULL reads as 0.
        if (values[at] != 0 || !slice.row(from + at).isNull(category)) {
          visit(values[at], position + from + at, out);
        }
      }
    }
  }

  private void visit(long value, long position, RowWriter out) {
    if (start >= 0 && Arrays.binarySearch(ends, value) >= 0) {
      out.setLong(length, position - start - 1).emit();
      start = -1;
    }
    start = Arrays.binarySearch(starts, value) >= 0 ? position : start;
  }

  private boolean isCandidate(long value) {
    return value - least + Long.MIN_VALUE <= width + Long.MIN_VALUE;
  }

  private int nextCandidate(int from, int to) {
    int at = from;
    while (at < to && !isCandidate(values[at])) {
      at++;
    }
    return at;
  }
}
