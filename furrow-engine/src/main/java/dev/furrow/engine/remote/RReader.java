package dev.furrow.engine.remote;

import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.SqlType;
import dev.furrow.api.SqlType.Kind;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.ValueWriter;
import dev.furrow.data.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.List;
import java.util.Map;

/** Reads the columns that R wrote as {@link RWriter} does: each as logicals, doubles or text. */
record RReader(List<Field> fields, TextCasts casts) {
  Batch read(ByteBuffer in) {
    int rows = in.getInt();
    return new Batch(fields.stream().map(field -> column(field, rows, in)).toArray(Values[]::new));
  }

  private Values column(Field field, int rows, ByteBuffer in) {
    int form = in.getInt();
    if (form == RWriter.Form.CHARACTER.number) {
      return casts.cast(texts(field, rows, in), field);
    }
    Values values = Values.of(field.type());
    for (int row = 0; row < rows; row++) {
      if (form == RWriter.Form.LOGICAL.number) {
        int flag = in.getInt();
        ValueWriter.addObject(field.type(), values, flag == RWriter.NA_INTEGER ? null : flag != 0);
      } else {
        add(field, values, in.getDouble());
      }
    }
    return values;
  }

  @SuppressWarnings("ByteBufferBackingArray") // It is on the heap, and the offset is counted.
  private static Values texts(Field field, int rows, ByteBuffer in) {
    IntBuffer nulls = in.asIntBuffer();
    in.position(in.position() + Integer.BYTES * (rows + 1));
    var texts = new ByteValues();
    for (int row = 0; row < rows; row++) {
      int start = in.position();
      int end = start;
      while (in.get() != 0) {
        end++;
      }
      if (nulls.get(row) != 0) {
        texts.addNull();
      } else {
        texts.add(in.array(), in.arrayOffset() + start, end - start);
        if (!texts.isUtf8(row)) {
          throw new FunctionException("a value for " + field.name() + " is not UTF-8");
        }
      }
    }
    return texts;
  }

  private static void add(Field field, Values values, double number) {
    SqlType type = field.type();
    // Arithmetic may change the upper bits of NA, but never the lower.
    if (Double.isNaN(number)
        && (!type.isFloatingPoint()
            || (int) Double.doubleToRawLongBits(number) == (int) RWriter.NA_DOUBLE)) {
      values.addNull();
    } else if (type.isFloatingPoint()) {
      ValueWriter.addDouble(type, values, number);
    } else if (type.isInteger()) {
      ValueWriter.addLong(type, values, (long) number);
    } else if (type.kind() == Kind.DECIMAL) {
      ValueWriter.addObject(
          type, values, BigDecimal.valueOf(number).setScale(type.scale(), RoundingMode.HALF_UP));
    } else if (type.kind() == Kind.INTERVAL) {
      long days = (long) (number / 86_400);
      ValueWriter.addObject(
          type,
          values,
          Map.of(
              "days", days, "microseconds", Math.round((number - (double) days * 86_400) * 1e6)));
    } else {
      ValueWriter.addLong(type, values, count(type, number));
    }
  }

  /** The nearest count of the type's unit. A double is too coarse for nanoseconds. */
  static long count(SqlType type, double number) {
    if (Double.isInfinite(number)) {
      return (long) Math.signum(number)
          * (type.kind() == Kind.DATE ? Integer.MAX_VALUE : Long.MAX_VALUE);
    }
    long perUnit = RWriter.perUnitOfR(type);
    long steps = Math.min(perUnit, 1_000_000);
    double whole = Math.floor(number);
    if (Math.abs(whole) + 1 >= 0x1p63 / (double) perUnit) {
      throw new FunctionException(type + " cannot hold the time " + number);
    }
    long part = type.kind() == Kind.DATE ? 0 : Math.round((number - whole) * (double) steps);
    return ((long) whole) * perUnit + part * (perUnit / steps);
  }
}
