package dev.furrow.functions;

import static java.util.stream.Collectors.toSet;

import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.Literal;
import dev.furrow.api.Row;
import dev.furrow.api.Slice;
import dev.furrow.api.SqlType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Follows a time column from row to row and finds the gaps that exceed a timeout, exactly. */
interface Gaps {
  /** Moves to a row's time, and tells whether it is further than the timeout from the last one. */
  boolean stepTo(Row row);

  /** Steps over rows that have a time, and gives each its session, counting on from the last. */
  default void number(Slice rows, long last, long[] sessions) {
    long session = last;
    for (int i = 0; i < rows.size(); i++) {
      sessions[i] = stepTo(rows.row(i)) || session < 0 ? ++session : session;
    }
  }

  /** The column in TIMECOLUMN, or else the one that the call can only mean. */
  static Column timeColumn(Contract contract) {
    Input input = contract.input();
    Set<String> keys = input.keys().stream().map(Column::name).collect(toSet());
    List<Field> usable =
        input.fields().stream()
            .filter(field -> isTime(field.type()) && !keys.contains(field.name()))
            .toList();
    List<Field> times =
        usable.stream().filter(field -> field.type().timeUnit().isPresent()).toList();
    List<Field> candidates = times.isEmpty() ? usable : times;
    if (!input.order().isEmpty() && contract.optionalClause("TIMECOLUMN").isEmpty()) {
      candidates = input.order().stream().filter(candidates::contains).toList();
      if (candidates.isEmpty()) {
        Field first = input.order().get(0);
        throw new FunctionException(
            "it is not clear that ORDER BY %s (%s) gives the time: %s"
                .formatted(
                    first.name(),
                    first.type(),
                    first.type().isText()
                        ? "cast it to TIMESTAMP in the ON query"
                        : "add TIMECOLUMN('...')"));
      }
    }
    return Clauses.column(
        contract, "TIMECOLUMN", candidates, Gaps::isTime, "a date, time, timestamp or number");
  }

  private static boolean isTime(SqlType type) {
    return type.isNumeric() || type.timeUnit().isPresent();
  }

  static Supplier<Gaps> over(Literal timeout, Column time) {
    BigDecimal limit = inUnitsOf(time, timeout);
    if (limit.signum() < 0) {
      throw timeout.error("TIMEOUT cannot be negative");
    }
    if (time.type().fitsLong()) {
      BigInteger whole = limit.toBigInteger();
      long unsigned = whole.bitLength() > Long.SIZE ? -1 : whole.longValue();
      return () -> new OfLongs(time, unsigned);
    }
    return time.type().isFloatingPoint()
        ? () -> new OfDoubles(time, limit.doubleValue())
        : () -> new OfDecimals(time, limit);
  }

  private static BigDecimal inUnitsOf(Column time, Literal timeout) {
    Optional<Duration> unit = time.type().timeUnit();
    if (unit.isPresent()) {
      return seconds(timeout.asDuration()).divide(seconds(unit.get()), 0, RoundingMode.FLOOR);
    }
    if (timeout.type().kind() == SqlType.Kind.INTERVAL) {
      throw timeout.error(
          "%s is a number (%s), so give TIMEOUT as a number in the same unit, not as an interval"
              .formatted(time.name(), time.type()));
    }
    return timeout.asDecimal();
  }

  private static BigDecimal seconds(Duration duration) {
    return BigDecimal.valueOf(duration.toSeconds())
        .add(BigDecimal.valueOf(duration.toNanosPart(), 9));
  }

  /** The distance between two longs always fits an unsigned long. */
  final class OfLongs implements Gaps {
    private final Column time;
    private final long unsignedLimit;
    private long last;

    OfLongs(Column time, long unsignedLimit) {
      this.time = time;
      this.unsignedLimit = unsignedLimit;
    }

    @Override
    public boolean stepTo(Row row) {
      return stepTo(row.getLong(time));
    }

    @Override
    public void number(Slice rows, long before, long[] sessions) {
      int size = rows.size();
      rows.longs(time).get(0, sessions, 0, size);
      long previous = sessions[0];
      long session = before + (stepTo(previous) || before < 0 ? 1 : 0);
      sessions[0] = session;
      for (int i = 1; i < size; i++) {
        long now = sessions[i];
        session += gapsBetween(previous, now);
        sessions[i] = session;
        previous = now;
      }
      last = previous;
    }

    private boolean stepTo(long now) {
      long previous = last;
      last = now;
      return gapsBetween(previous, now) == 1;
    }

    /** The borrow of an unsigned subtraction. Gaps come at random, so a branch would be slow. */
    private long gapsBetween(long one, long other) {
      long distance = other >= one ? other - one : one - other;
      long limit = unsignedLimit;
      return ((~limit & distance) | (~(limit ^ distance) & (limit - distance))) >>> (Long.SIZE - 1);
    }
  }

  /** A NaN is refused, as it is at no distance from anything. */
  final class OfDoubles implements Gaps {
    private final Column time;
    private final double limit;
    private double last;

    OfDoubles(Column time, double limit) {
      this.time = time;
      this.limit = limit;
    }

    @Override
    public boolean stepTo(Row row) {
      double now = row.getDouble(time);
      if (Double.isNaN(now)) {
        throw new FunctionException(time.name() + " is NaN; filter it out or make it NULL");
      }
      double distance = Math.abs(now - last);
      last = now;
      return distance > limit;
    }
  }

  /** For decimals and integers that are wider than a long. */
  final class OfDecimals implements Gaps {
    private final Column time;
    private final BigDecimal limit;
    private BigDecimal last = BigDecimal.ZERO;

    OfDecimals(Column time, BigDecimal limit) {
      this.time = time;
      this.limit = limit;
    }

    @Override
    public boolean stepTo(Row row) {
      BigDecimal now = row.getDecimal(time);
      BigDecimal distance = now.subtract(last).abs();
      last = now;
      return distance.compareTo(limit) > 0;
    }
  }
}
