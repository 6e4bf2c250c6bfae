package dev.furrow.runner.instance;

import dev.furrow.api.Column;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Row;
import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.ValueReader;
import dev.furrow.data.Values;
import dev.furrow.data.WireType;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of a batch, read through the API. */
public abstract class BatchRow implements Row {
  private static final Batch NO_ROWS = new Batch(List.of(SqlType.INTEGER));

  /** The input or result whose columns this can read. */
  final Object owner;

  Batch batch = NO_ROWS;
  int row = -1;

  /** The least row that may be read, so that a cursor before its first row reads nothing. */
  int first;

  protected BatchRow(Object owner) {
    this.owner = owner;
  }

  /** Storing a reference costs more than a small group's work, so it is done only for a change. */
  final void show(Batch rows) {
    if (batch != rows) {
      batch = rows;
    }
  }

  Values values(Column column) {
    var handle = (Handle) column;
    if (handle.owner() != owner) {
      throw new IllegalArgumentException(
          "the column " + column.name() + " does not belong to these rows");
    }
    checkOnRow();
    return batch.column(handle.index());
  }

  final void checkOnRow() {
    if (row < first) {
      throw new IllegalStateException("the cursor is not on a row; call next() first");
    }
  }

  @Override
  public final boolean isNull(Column column) {
    return values(column).isNull(row);
  }

  @Override
  public final boolean getBoolean(Column column) {
    return ValueReader.asLong(
            present(column, column.type().kind() == SqlType.Kind.BOOLEAN, "getBoolean"), row)
        != 0;
  }

  @Override
  public final long getLong(Column column) {
    if (((Handle) column).readsAsLong()) {
      return ValueReader.asLong(present(column, true, "getLong"), row);
    }
    BigDecimal wide =
        ValueReader.asDecimal(
            column.type(), present(column, column.type().isInteger(), "getLong"), row);
    try {
      return wide.longValueExact();
    } catch (ArithmeticException e) {
      throw new FunctionException(
          "%s holds %s, which does not fit 64 bits".formatted(column.name(), wide), e);
    }
  }

  @Override
  public final double getDouble(Column column) {
    return ValueReader.asDouble(
        column.type(), present(column, column.type().isNumeric(), "getDouble"), row);
  }

  @Override
  public final BigDecimal getDecimal(Column column) {
    SqlType type = column.type();
    return ValueReader.asDecimal(
        type, present(column, type.isNumeric() && !type.isFloatingPoint(), "getDecimal"), row);
  }

  @Override
  public final String getString(Column column) {
    return ((ByteValues) present(column, WireType.of(column.type()) == WireType.TEXT, "getString"))
        .text(row);
  }

  @Override
  public final byte[] getBytes(Column column) {
    return ((ByteValues) present(column, values(column) instanceof ByteValues, "getBytes"))
        .get(row);
  }

  @Override
  public final @Nullable Object getObject(Column column) {
    return ValueReader.asObject(column.type(), values(column), row);
  }

  private Values present(Column column, boolean fits, String getter) {
    Values values = values(column);
    if (!fits || values.isNull(row)) {
      throw unreadable(column, fits, getter);
    }
    return values;
  }

  static RuntimeException unreadable(Column column, boolean fits, String getter) {
    return fits
        ? new IllegalStateException(
            "%s is NULL; ask isNull before %s".formatted(column.name(), getter))
        : new IllegalArgumentException(
            "%s cannot read %s, which is %s".formatted(getter, column.name(), column.type()));
  }
}
