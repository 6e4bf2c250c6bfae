package dev.furrow.runner.instance;

import dev.furrow.api.Column;
import dev.furrow.api.Row;
import dev.furrow.api.Slice;
import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.IntValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.ValueReader;
import dev.furrow.data.Values;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.stream.IntStream;

/** A range of a batch, column by column. */
final class SliceView implements Slice {
  private final BatchRow place;
  private final IdentityHashMap<Column, long[]> rooms = new IdentityHashMap<>();
  private final IdentityHashMap<Column, double[]> roomsForDoubles = new IdentityHashMap<>();
  private int from;
  private int to;

  SliceView(Object owner) {
    this.place = new BatchRow(owner) {};
  }

  void show(Batch batch, int first, int end) {
    place.show(batch);
    place.row = first;
    from = first;
    to = end;
  }

  @Override
  public int size() {
    return to - from;
  }

  @Override
  public boolean hasNulls(Column column) {
    Values values = place.values(column);
    return values.mayHaveNulls() && IntStream.range(from, to).anyMatch(values::isNull);
  }

  @Override
  public LongBuffer longs(Column column) {
    if (!((Handle) column).readsAsLong()) {
      throw BatchRow.unreadable(column, false, "longs");
    }
    Values values = place.values(column);
    if (values instanceof LongValues longs) {
      return longs.view(from, to);
    }
    long[] widened = rooms.get(column);
    if (widened == null || widened.length < size()) {
      widened = new long[size()];
      rooms.put(column, widened);
    }
    ((IntValues) values).widen(from, to, widened);
    return LongBuffer.wrap(widened, 0, size()).slice().asReadOnlyBuffer();
  }

  @Override
  public DoubleBuffer doubles(Column column) {
    SqlType type = column.type();
    if (!type.isNumeric()) {
      throw BatchRow.unreadable(column, false, "doubles");
    }
    Values values = place.values(column);
    double[] numbers =
        roomsForDoubles.compute(
            column,
            (unused, room) -> room != null && room.length >= size() ? room : new double[size()]);
    if (type.isFloatingPoint()) {
      ((LongValues) values).asDoubles(from, to, numbers);
    } else {
      for (int row = from; row < to; row++) {
        numbers[row - from] = values.isNull(row) ? 0 : ValueReader.asDouble(type, values, row);
      }
    }
    return DoubleBuffer.wrap(numbers, 0, size()).slice().asReadOnlyBuffer();
  }

  @Override
  public Row row(int index) {
    place.row = from + Objects.checkIndex(index, size());
    return place;
  }
}
