package dev.furrow.engine.task;

import dev.furrow.api.Column;
import dev.furrow.api.Row;
import dev.furrow.api.Slice;
import dev.furrow.api.SqlType;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.LongValues;
import dev.furrow.engine.data.ValueReader;
import dev.furrow.engine.data.Values;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/** A range of a batch, column by column. */
final class SliceView implements Slice {
  private final BatchRow place;
  private int from;
  private int to;

  SliceView(Object owner) {
    this.place = new BatchRow(owner) {};
  }

  void show(Batch batch, int first, int end) {
    place.batch = batch;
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
    if (!column.type().fitsLong()) {
      throw BatchRow.unreadable(column, false, "longs");
    }
    Values values = place.values(column);
    if (values instanceof LongValues longs) {
      return longs.view(from, to);
    }
    long[] widened = new long[size()];
    Arrays.setAll(widened, i -> ValueReader.asLong(values, from + i));
    return LongBuffer.wrap(widened).asReadOnlyBuffer();
  }

  @Override
  public DoubleBuffer doubles(Column column) {
    SqlType type = column.type();
    if (!type.isNumeric()) {
      throw BatchRow.unreadable(column, false, "doubles");
    }
    Values values = place.values(column);
    double[] numbers = new double[size()];
    Arrays.setAll(
        numbers, i -> values.isNull(from + i) ? 0 : ValueReader.asDouble(type, values, from + i));
    return DoubleBuffer.wrap(numbers).asReadOnlyBuffer();
  }

  @Override
  public Row row(int index) {
    place.row = from + Objects.checkIndex(index, size());
    return place;
  }
}
