package dev.furrow.engine.files;

import static dev.furrow.engine.files.Conversion.RESULT;

import dev.furrow.api.Sql;
import java.math.BigInteger;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a column's numbers have shown. */
final class NumberEvidence {
  private static final int DIGITS_OF_DOUBLE = 15;
  private static final int DIGITS_OF_BIGINT = 18;
  private static final int DIGITS_OF_HUGEINT = 38;
  private static final int DIGITS_OF_AN_ADDRESS = 10;

  /** The least whole number of each length. One that is less has a zero or a fraction in it. */
  private static final String LEAST_OF_LENGTH = leastOfLength();

  /** The column as it reads with one decimal mark. */
  private static final class Reading {
    private final char decimal;
    private @Nullable Cell misfit;
    private @Nullable Cell fraction;
    private String groupMarks = "";
    private boolean hasUngrouped;

    Reading(char decimal) {
      this.decimal = decimal;
    }

    void add(@Nullable Numeral numeral, Cell cell) {
      if (numeral == null) {
        misfit = misfit == null ? cell : misfit;
        return;
      }
      if (fraction == null && (numeral.hasFraction() || numeral.hasExponent())) {
        fraction = cell;
      }
      if (numeral.groupMark() == 0) {
        hasUngrouped = true;
      } else if (groupMarks.indexOf(numeral.groupMark()) < 0) {
        groupMarks += numeral.groupMark();
      }
    }

    int state() {
      return Objects.hash(misfit == null, fraction == null, groupMarks);
    }
  }

  private final Reading point = new Reading('.');
  private final Reading comma = new Reading(',');
  private @Nullable Cell twoWays;
  private @Nullable Cell tooLongForDouble;
  private @Nullable Cell tooLongForAny;
  private boolean passesBigint;
  private boolean hasCode;
  private boolean hasExponent;
  private boolean hasOddSign;
  private int fewestDigits = Integer.MAX_VALUE;

  private static String leastOfLength() {
    var list = new StringBuilder("[0");
    for (int zeros = 1; zeros <= DIGITS_OF_BIGINT; zeros++) {
      list.append(", 1").append("0".repeat(zeros));
    }
    return list.append(']').toString();
  }

  /** Takes a number that shows nothing new, without making a string; false for any other value. */
  boolean addUsual(byte[] bytes, int from, int to) {
    int start = bytes[from] == '-' ? from + 1 : from;
    int end = afterDigits(bytes, start, to);
    int digits = end - start;
    if (digits == 0 || digits > DIGITS_OF_DOUBLE || (bytes[start] == '0' && digits > 1)) {
      return false;
    }
    if (end == to) {
      point.hasUngrouped = true;
      comma.hasUngrouped = true;
      return start == from || bytes[start] != '0';
    }
    Reading own = bytes[end] == '.' ? point : comma;
    return bytes[end] == own.decimal
        && own.fraction != null
        && own.hasUngrouped
        && (own == point ? comma : point).misfit != null
        && end + 1 < to
        && afterDigits(bytes, end + 1, to) == to;
  }

  private static int afterDigits(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at;
  }

  /** False if it is no number. A sheet's own numbers are {@code certain} to have a point. */
  boolean add(Cell cell, boolean certain) {
    String text = cell.text();
    Numeral withPoint = Numeral.of(text, '.');
    Numeral withComma = certain && text.contains(".") ? null : Numeral.of(text, ',');
    Numeral any = withPoint != null ? withPoint : withComma;
    if (any == null) {
      return false;
    }
    point.add(withPoint, cell);
    comma.add(withComma, cell);
    if (twoWays == null
        && withPoint != null
        && withComma != null
        && withPoint.hasFraction() != withComma.hasFraction()) {
      twoWays = cell;
    }
    int digits = any.digits().length();
    if (digits > DIGITS_OF_DOUBLE && !any.hasExponent()) {
      tooLongForDouble = tooLongForDouble == null ? cell : tooLongForDouble;
      tooLongForAny = tooLongForAny == null && digits > DIGITS_OF_HUGEINT ? cell : tooLongForAny;
      passesBigint |= digits > DIGITS_OF_BIGINT && !isBigint(text.charAt(0), any.digits());
    }
    fewestDigits = Math.min(fewestDigits, digits);
    hasCode |= any.isCode();
    hasExponent |= any.hasExponent();
    hasOddSign |=
        text.charAt(0) == '+' || text.charAt(0) == Numeral.MINUS_SIGN || text.equals("-0");
    return true;
  }

  private static boolean isBigint(char sign, String digits) {
    return digits.length() <= DIGITS_OF_BIGINT + 1
        && new BigInteger(sign == '-' ? "-" + digits : digits).bitLength() < Long.SIZE;
  }

  /** NaN, or an infinity. */
  void addSpecial(Cell cell) {
    hasExponent = true;
    point.fraction = point.fraction == null ? cell : point.fraction;
    comma.fraction = comma.fraction == null ? cell : comma.fraction;
  }

  /** Changes when a value shows something new. */
  int state() {
    return Objects.hash(
        point.state(),
        comma.state(),
        tooLongForDouble == null,
        passesBigint,
        hasCode,
        hasExponent,
        hasOddSign);
  }

  void addHabit(Set<Character> decimals) {
    if ((point.misfit == null) != (comma.misfit == null) && !hasCode) {
      Reading only = point.misfit == null ? point : comma;
      if (only.fraction != null) {
        decimals.add(only.decimal);
      }
    }
  }

  boolean hasCode() {
    return hasCode;
  }

  boolean isDivided() {
    return point.misfit != null && comma.misfit != null;
  }

  /** Whether SQL can tell a later value that is written otherwise. */
  boolean canBeGuarded() {
    return (point.misfit == null ? point : comma).groupMarks.isEmpty() && !hasOddSign;
  }

  Conversion conversion(Wanted wanted, Cell first) {
    Reading reading = reading(wanted);
    if (reading.misfit != null) {
      return wanted.asText(
          reading.misfit, "is not a number with the decimal mark '" + reading.decimal + "'");
    }
    if (reading.fraction != null && isWholeType(wanted.type())) {
      return wanted.asText(reading.fraction, "is not written as a whole number");
    }
    if (wanted.type().isEmpty()) {
      Cell tooLong = reading.fraction == null ? tooLongForAny : tooLongForDouble;
      if (tooLong != null) {
        return wanted.asText(tooLong, "would lose digits as a number");
      }
      if (looksLikeAddresses(reading)) {
        return wanted.asText(
            first,
            "may be a phone number or an address",
            "for numbers use " + wanted.notes().callWithType(wanted.name(), "BIGINT"));
      }
    }
    return conversion(wanted, reading);
  }

  private static boolean isWholeType(String type) {
    return !type.isEmpty() && type.matches("(?i)\\w*INT(\\d*|EGER)|LONG|SHORT");
  }

  private boolean looksLikeAddresses(Reading reading) {
    return reading.fraction == null
        && !reading.hasUngrouped
        && (reading.groupMarks.equals(" ")
            || (reading.groupMarks.equals(".") && fewestDigits >= DIGITS_OF_AN_ADDRESS));
  }

  private Conversion conversion(Wanted wanted, Reading reading) {
    String text = wanted.text();
    String plain = hasOddSign ? "replace(" + text + ", '" + Numeral.MINUS_SIGN + "', '-')" : text;
    for (int at = 0; at < reading.groupMarks.length(); at++) {
      plain =
          "replace("
              + plain
              + ", "
              + Sql.string(reading.groupMarks.substring(at, at + 1))
              + ", '')";
    }
    boolean whole = reading.fraction == null;
    if (reading == comma && !whole) {
      plain = "replace(" + plain + ", ',', '.')";
    }
    String type = wanted.typeOr(whole ? (passesBigint ? "HUGEINT" : "BIGINT") : "DOUBLE");
    boolean direct = wanted.isAsWritten() && plain.equals(text);
    String value = Conversion.cast(plain, type);
    if (!wanted.sampled()) {
      return direct ? Conversion.direct(type) : Conversion.of(text, value, "");
    }
    // DuckDB's reader would round 1.5 to a whole number. A DOUBLE shows that, and costs little
    // more.
    if (whole && direct && tooLongForDouble == null && type.equals("BIGINT")) {
      return new Conversion(
          "DOUBLE",
          value,
          "%s IS DISTINCT FROM %2$s OR abs(%2$s) >= 1e15".formatted(RESULT, text),
          "%s = %s".formatted(Conversion.cast(text, "INTEGER"), text));
    }
    if (whole) {
      return new Conversion(
          "VARCHAR",
          value,
          "CAST(%s AS VARCHAR) IS DISTINCT FROM %s".formatted(RESULT, text),
          "%s >= %s[strlen(%s)]".formatted(RESULT, LEAST_OF_LENGTH, text));
    }
    String tooLong =
        hasExponent ? "false" : "abs(%1$s) >= 1e15 AND isfinite(%1$s)".formatted(RESULT);
    if (direct) {
      return hasExponent ? Conversion.direct(type) : new Conversion(type, text, tooLong);
    }
    return Conversion.of(
        text, value, reading == comma ? "contains(" + text + ", '.') OR " + tooLong : tooLong);
  }

  private Reading reading(Wanted wanted) {
    Habits habits = wanted.habits();
    if (habits.options().has("decimal")) {
      return habits.options().text("decimal").equals(".") ? point : comma;
    }
    if (isDivided()) {
      return habits.decimal() == ',' ? comma : point;
    }
    if (point.misfit != null) {
      if (comma.fraction != null
          && (habits.delimiter() == ',' || habits.delimiter() == CsvDialect.NONE)) {
        warn(wanted, comma.fraction, comma);
      }
      return comma;
    }
    return comma.misfit != null || twoWays == null ? point : settle(wanted, twoWays);
  }

  /** For a column in which every mark stands before three digits. */
  private Reading settle(Wanted wanted, Cell doubtful) {
    Habits habits = wanted.habits();
    boolean hasPoint = doubtful.text().contains(".");
    boolean commasAreTaken = habits.delimiter() == ',';
    Reading reading;
    if (habits.decimal() != 0 && !(hasPoint && commasAreTaken)) {
      reading = habits.decimal() == '.' ? point : comma;
    } else if (hasPoint && habits.delimiter() != ';') {
      reading = point;
    } else {
      throw Notes.error(
          doubtful,
          "%s in column %s may have a decimal mark or a mark between thousands; say which is the decimal mark with %s or decimal := '.'",
          wanted.name(),
          wanted.notes().call("decimal := ','"));
    }
    boolean backed =
        habits.decimal() == 0
            ? commasAreTaken
            : habits.decimal() == reading.decimal && hasPoint == (reading == point);
    if (!backed) {
      warn(wanted, doubtful, reading);
    }
    return reading;
  }

  private static void warn(Wanted wanted, Cell cell, Reading reading) {
    wanted
        .notes()
        .warn(
            cell,
            "%s in column %s is read with '%s' as the decimal mark; else use %s",
            wanted.name(),
            reading.decimal,
            wanted.notes().call(reading.decimal == '.' ? "decimal := ','" : "decimal := '.'"));
  }
}
