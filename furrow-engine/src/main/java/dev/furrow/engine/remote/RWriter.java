package dev.furrow.engine.remote;

import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.SqlType;
import dev.furrow.api.SqlType.Kind;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.IntValues;
import dev.furrow.data.StructValues;
import dev.furrow.data.ValueReader;
import dev.furrow.data.Values;
import dev.furrow.data.WireType;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes a batch for R's readBin: the counts of rows and columns, then each column's {@link Form}
 * and values. R has only 32-bit integers and doubles, so a value that neither holds is refused.
 */
final class RWriter {
  /** columns.R knows these by their numbers. */
  enum Form {
    LOGICAL(0),
    INTEGER(1),
    DOUBLE(2),
    CHARACTER(3),
    DATE(4),
    TIMESTAMP(5),
    ZONED(6),
    DIFFTIME(7);

    final int number;

    Form(int number) {
      this.number = number;
    }
  }

  static final int NA_INTEGER = Integer.MIN_VALUE;
  static final long NA_DOUBLE = 0x7FF00000000007A2L;

  /** Up to here, doubles hold every integer. */
  static final long LARGEST_EXACT = 1L << 53;

  private final List<Field> fields;

  /** The fields are the first columns of each batch. */
  RWriter(List<Field> fields) {
    this.fields = fields;
  }

  static boolean supports(SqlType type) {
    return type.isNumeric()
        || type.isText()
        || type.fitsLong()
        || type.kind() == Kind.BOOLEAN
        || type.kind() == Kind.INTERVAL;
  }

  ByteBuffer write(Batch batch) {
    long room = 8 + batch.bytes() + (long) fields.size() * (12 + 8L * batch.size());
    ByteBuffer out =
        ByteBuffer.allocate(Math.toIntExact(room))
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(batch.size())
            .putInt(fields.size());
    for (int column = 0; column < fields.size(); column++) {
      Field field = fields.get(column);
      Values values = batch.column(column);
      Form form = form(field.type(), values);
      out.putInt(form.number);
      if (form == Form.CHARACTER) {
        writeTexts(field, (ByteValues) values, out);
        continue;
      }
      for (int row = 0; row < values.size(); row++) {
        if (form == Form.LOGICAL || form == Form.INTEGER) {
          out.putInt(values.isNull(row) ? NA_INTEGER : ((IntValues) values).get(row));
        } else {
          out.putLong(
              values.isNull(row) ? NA_DOUBLE : Double.doubleToLongBits(number(field, values, row)));
        }
      }
    }
    return out.flip();
  }

  private static Form form(SqlType type, Values values) {
    return switch (WireType.of(type)) {
      case INT ->
          type.kind() == Kind.BOOLEAN
              ? Form.LOGICAL
              : IntStream.range(0, values.size())
                      .anyMatch(row -> ((IntValues) values).get(row) == NA_INTEGER)
                  ? Form.DOUBLE
                  : Form.INTEGER;
      case DATE -> Form.DATE;
      case TIMESTAMP -> type.kind().name().contains("TZ") ? Form.ZONED : Form.TIMESTAMP;
      case TIME, STRUCT -> Form.DIFFTIME;
      default -> type.isNumeric() ? Form.DOUBLE : Form.CHARACTER;
    };
  }

  /** Whether each is NULL, the count of bytes, and each text with a zero after it. */
  private static void writeTexts(Field field, ByteValues texts, ByteBuffer out) {
    IntStream.range(0, texts.size()).forEach(row -> out.putInt(texts.isNull(row) ? 1 : 0));
    int start = out.putInt(0).position();
    for (int row = 0; row < texts.size(); row++) {
      for (byte each : texts.get(row)) {
        if (each == 0) {
          throw new FunctionException(
              field.name() + " holds a NUL character, which R's text cannot");
        }
        out.put(each);
      }
      out.put((byte) 0);
    }
    out.putInt(start - Integer.BYTES, out.position() - start);
  }

  private static double number(Field field, Values values, int row) {
    SqlType type = field.type();
    if (type.isFloatingPoint()) {
      return ValueReader.asDouble(type, values, row);
    }
    double number;
    boolean exact;
    if (type.isInteger() && type.fitsLong()) {
      long integer = ValueReader.asLong(values, row);
      number = (double) integer;
      exact = integer >= -LARGEST_EXACT && integer <= LARGEST_EXACT;
    } else if (type.isNumeric()) {
      BigDecimal decimal = ValueReader.asDecimal(type, values, row);
      number = decimal.doubleValue();
      exact =
          Math.abs(number) <= (double) LARGEST_EXACT
              && BigDecimal.valueOf(number).compareTo(decimal) == 0;
    } else if (values instanceof StructValues interval) {
      long microseconds = ValueReader.asLong(interval.member(2), row);
      number =
          (double) ValueReader.asLong(interval.member(1), row) * 86_400
              + (double) microseconds / 1e6;
      exact =
          ValueReader.asLong(interval.member(0), row) == 0
              && (microseconds % 1_000_000 == 0 || Math.abs(number) < 4e9);
    } else {
      long count = ValueReader.asLong(values, row);
      boolean infinite =
          Math.abs(count) == (type.kind() == Kind.DATE ? Integer.MAX_VALUE : Long.MAX_VALUE);
      number =
          infinite
              ? Double.POSITIVE_INFINITY * Long.signum(count)
              : inUnitsOfR(count, perUnitOfR(type));
      exact = RReader.count(type, number) == count;
    }
    if (!exact) {
      throw new FunctionException(
          "%s holds %s, which R's numbers cannot hold exactly; cast it to DOUBLE or VARCHAR, or leave it out, in the ON query"
              .formatted(field.name(), ValueReader.asObject(type, values, row)));
    }
    return number;
  }

  private static double inUnitsOfR(long count, long perUnit) {
    long whole = count / perUnit;
    return (double) whole + (double) (count % perUnit) / (double) perUnit;
  }

  /** R counts dates in days, and all other times in seconds. */
  static long perUnitOfR(SqlType type) {
    return type.kind() == Kind.DATE
        ? 1
        : Duration.ofSeconds(1).dividedBy(type.timeUnit().orElseThrow());
  }
}
