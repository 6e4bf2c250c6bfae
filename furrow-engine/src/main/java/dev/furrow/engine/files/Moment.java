package dev.furrow.engine.files;

import java.time.Month;
import java.time.Year;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a date or a time is written.
 *
 * @param format for strptime, with %1, %2 and %3 for numbers whose order is open; or {@link #CAST}
 * @param orders a bit for each {@link Order} in which it is a date of the calendar
 * @param needsOrder whether day-first and month-first give two dates
 */
record Moment(
    CellKind kind,
    String format,
    int orders,
    boolean needsOrder,
    boolean hasTime,
    boolean hasZone) {
  /** For what DuckDB reads with no format. */
  static final String CAST = "";

  static final int ANY_ORDER = 7;

  static final Moment ISO_DATE = new Moment(CellKind.MOMENT, CAST, ANY_ORDER, false, false, false);
  static final Moment ISO_TIMESTAMP =
      new Moment(CellKind.MOMENT, CAST, ANY_ORDER, false, true, false);

  enum Order {
    DMY,
    MDY,
    YMD;

    int bit() {
      return this == DMY ? 1 : this == MDY ? 2 : 4;
    }

    /** A format with its open numbers settled. A year of four digits was never open. */
    String settle(String format) {
      return switch (this) {
        case DMY -> format.replace("%1", "%d").replace("%2", "%m").replace("%3", "%y");
        case MDY -> format.replace("%1", "%m").replace("%2", "%d").replace("%3", "%y");
        case YMD -> format.replace("%1", "%y").replace("%2", "%m").replace("%3", "%d");
      };
    }
  }

  private static final int LONGEST = 48;

  /** The usual two spellings, told without making a string. Null for anything else. */
  static @Nullable Moment ofIso(byte[] bytes, int from, int to) {
    if ((to - from != 10 && to - from != 19) || bytes[from + 4] != '-' || bytes[from + 7] != '-') {
      return null;
    }
    int century = pair(bytes, from);
    int year = pair(bytes, from + 2);
    if (century > 99
        || year > 99
        || !isDate(100 * century + year, pair(bytes, from + 5), pair(bytes, from + 8))) {
      return null;
    }
    if (to - from == 10) {
      return ISO_DATE;
    }
    return (bytes[from + 10] == ' ' || bytes[from + 10] == 'T')
            && pair(bytes, from + 11) < 24
            && bytes[from + 13] == ':'
            && pair(bytes, from + 14) < 60
            && bytes[from + 16] == ':'
            && pair(bytes, from + 17) < 60
        ? ISO_TIMESTAMP
        : null;
  }

  /** Above 99 unless both are digits. */
  private static int pair(byte[] bytes, int at) {
    int tens = bytes[at] - '0';
    int ones = bytes[at + 1] - '0';
    return tens < 0 || tens > 9 || ones < 0 || ones > 9 ? 100 : 10 * tens + ones;
  }

  private static boolean isDate(int year, int month, int day) {
    return year > 0
        && month >= 1
        && month <= 12
        && day >= 1
        && (day <= 28 || day <= Month.of(month).length(Year.isLeap(year)));
  }

  /** Null unless it is a date or a time. */
  static @Nullable Moment of(String text) {
    int digits = 0;
    for (int at = 0; at < text.length() && at < LONGEST; at++) {
      digits += text.charAt(at) >= '0' && text.charAt(at) <= '9' ? 1 : 0;
    }
    return digits < 3 || text.length() > LONGEST ? null : Spellings.read(text);
  }

  /** A class of its own, so that files with no other dates than ISO's compile no patterns. */
  private static final class Spellings {
    private static final Pattern NUMBERS =
        Pattern.compile("(\\d{1,2}|\\d{4})([-/.])(\\d{1,2})\\2(\\d{4}|\\d{1,2})");
    private static final Pattern DAY_THEN_NAME =
        Pattern.compile(
            "(?<day>\\d{1,2})(?<a>\\.? |[-/]|)(?<name>[A-Za-z]{3,9})(?<b>[.,]? |[-/]|)(?<year>\\d{4}|\\d\\d)");
    private static final Pattern NAME_THEN_DAY =
        Pattern.compile(
            "(?<name>[A-Za-z]{3,9})(?<a>\\.? |[-/])(?<day>\\d{1,2})(?<b>,? |[-/])(?<year>\\d{4}|\\d\\d(?!:))");
    private static final Pattern CLOCK =
        Pattern.compile(
            "(T|,? |^)(\\d{1,2}):[0-5]\\d(:[0-5]\\d(\\.\\d{1,9})?)?( ?[AaPp][Mm])?(Z| UTC| GMT| ?[-+](?:0\\d|1[0-4])(?::?[0-5]\\d)?)?");

    static @Nullable Moment read(String text) {
      Matcher date = NUMBERS.matcher(text);
      if (date.lookingAt()) {
        return withTime(numbers(date), text, date.end());
      }
      for (Pattern pattern : new Pattern[] {DAY_THEN_NAME, NAME_THEN_DAY}) {
        if (date.usePattern(pattern).reset().lookingAt()) {
          return withTime(named(date, pattern.equals(DAY_THEN_NAME)), text, date.end());
        }
      }
      Moment time =
          withTime(new Moment(CellKind.TIME, CAST, ANY_ORDER, false, false, false), text, 0);
      return time == null || time.hasZone || !Character.isDigit(text.charAt(0)) ? null : time;
    }

    private static @Nullable Moment numbers(Matcher date) {
      String mark = date.group(2);
      int first = Integer.parseInt(date.group(1));
      int second = Integer.parseInt(date.group(3));
      int third = Integer.parseInt(date.group(4));
      int yearDigits = date.group(4).length();
      if (date.group(1).length() == 4) {
        return yearDigits < 4 && isDate(first, second, third)
            ? date(String.join(mark, "%Y", "%m", "%d"), ANY_ORDER, false)
            : null;
      }
      // 1.2.10 is a version.
      if (yearDigits == 1 || (yearDigits == 2 && mark.equals(".") && date.group().length() < 8)) {
        return null;
      }
      int year = yearDigits == 2 ? 2000 + third : third;
      boolean dayFirst = isDate(year, second, first);
      boolean monthFirst = isDate(year, first, second);
      boolean yearFirst =
          yearDigits == 2 && date.group(1).length() == 2 && isDate(2000 + first, second, third);
      return date(
          String.join(mark, "%1", "%2", yearDigits == 2 ? "%3" : "%Y"),
          (dayFirst ? Order.DMY.bit() : 0)
              | (monthFirst ? Order.MDY.bit() : 0)
              | (yearFirst ? Order.YMD.bit() : 0),
          dayFirst && monthFirst && first != second);
    }

    private static @Nullable Moment named(Matcher date, boolean dayFirst) {
      String name = date.group("name").toUpperCase(Locale.ROOT);
      boolean shortYear = date.group("year").length() == 2;
      int year = Integer.parseInt(date.group("year")) + (shortYear ? 2000 : 0);
      for (Month month : Month.values()) {
        if ((name.length() == 3 ? month.name().startsWith(name) : month.name().equals(name))
            && isDate(year, month.getValue(), Integer.parseInt(date.group("day")))) {
          String word = name.length() == 3 ? "%b" : "%B";
          return date(
              (dayFirst ? "%d" + date.group("a") + word : word + date.group("a") + "%d")
                  + date.group("b")
                  + (shortYear ? "%y" : "%Y"),
              ANY_ORDER,
              false);
        }
      }
      return null;
    }

    private static @Nullable Moment date(String format, int orders, boolean needsOrder) {
      return orders == 0
          ? null
          : new Moment(CellKind.MOMENT, format, orders, needsOrder, false, false);
    }

    private static @Nullable Moment withTime(@Nullable Moment date, String text, int from) {
      if (date == null) {
        return null;
      }
      boolean iso = date.format.equals("%Y-%m-%d");
      if (from == text.length()) {
        return iso ? ISO_DATE : date;
      }
      Matcher clock = CLOCK.matcher(text).region(from, text.length());
      if (!clock.matches() || (from > 0 && clock.group(1).isEmpty())) {
        return null;
      }
      String fraction = clock.group(4);
      String half = clock.group(5);
      String zone = clock.group(6);
      int hour = Integer.parseInt(clock.group(2));
      if (half == null ? hour > 23 : hour < 1 || hour > 12) {
        return null;
      }
      boolean casts =
          (iso || from == 0)
              && half == null
              && clock.group(1).length() < 2
              && (zone == null || (clock.group(3) != null && !zone.startsWith(" ")));
      if (casts) {
        return new Moment(date.kind, CAST, ANY_ORDER, false, true, zone != null);
      }
      var format = new StringBuilder(date.format).append(clock.group(1));
      format.append(half == null ? "%H:%M" : "%I:%M").append(clock.group(3) == null ? "" : ":%S");
      format.append(fraction == null ? "" : fraction.length() > 7 ? ".%n" : ".%f");
      format.append(half == null ? "" : half.length() > 2 ? " %p" : "%p");
      if (zone != null) {
        format.append(zone.replaceFirst("[-+].*", "%z"));
      }
      return new Moment(
          date.kind, format.toString(), date.orders, date.needsOrder, true, zone != null);
    }
  }
}
