package dev.furrow.engine.files;

import static dev.furrow.engine.files.Conversion.RESULT;
import static java.util.Objects.requireNonNull;

import dev.furrow.api.Sql;
import dev.furrow.engine.files.Moment.Order;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a column's dates or times have shown. */
final class MomentEvidence {
  /** The first value in each format. */
  private final Map<String, Cell> formats = new LinkedHashMap<>();

  /** The first value that is no date in each order. */
  private final Map<Order, Cell> misfits = new EnumMap<>(Order.class);

  private int orders = Moment.ANY_ORDER;
  private @Nullable Cell twoWays;
  private @Nullable Cell withoutZone;
  private boolean hasTime;
  private boolean hasZone;
  private boolean hasIso;

  /** Takes a value that shows nothing new, without making a string; false for any other. */
  boolean addUsual(byte[] bytes, int from, int to) {
    Moment moment = hasIso ? Moment.ofIso(bytes, from, to) : null;
    return moment != null && (hasTime || !moment.hasTime());
  }

  void add(Moment moment, Cell cell) {
    formats.putIfAbsent(moment.format(), cell);
    if ((orders & ~moment.orders()) != 0) {
      orders &= moment.orders();
      for (Order order : Order.values()) {
        if ((moment.orders() & order.bit()) == 0) {
          misfits.putIfAbsent(order, cell);
        }
      }
    }
    twoWays = twoWays == null && moment.needsOrder() ? cell : twoWays;
    withoutZone = withoutZone == null && !moment.hasZone() ? cell : withoutZone;
    hasTime |= moment.hasTime();
    hasZone |= moment.hasZone();
    hasIso |= moment.format().equals(Moment.CAST) && !moment.hasZone();
  }

  /** Changes when a value shows something new. */
  int state() {
    return Objects.hash(formats.size(), orders, hasTime, hasZone);
  }

  void addHabit(Set<Order> certain) {
    if (allows(Order.DMY) != allows(Order.MDY)) {
      certain.add(allows(Order.DMY) ? Order.DMY : Order.MDY);
    }
  }

  private boolean allows(Order order) {
    return (orders & order.bit()) != 0;
  }

  boolean isDivided() {
    return orders == 0;
  }

  /**
   * Whether SQL can tell a later value that is written otherwise, and none can change the order.
   */
  boolean canBeGuarded(FileOptions options) {
    return formats.size() == 1
        && (options.has("dates")
            || orders == Moment.ANY_ORDER
            || allows(Order.DMY) != allows(Order.MDY));
  }

  Conversion conversion(Wanted wanted, CellKind kind) {
    if (isDivided() && !wanted.habits().options().has("dates")) {
      Cell monthFirst = requireNonNull(misfits.get(Order.DMY));
      Cell dayFirst = requireNonNull(misfits.get(Order.MDY));
      return wanted.asText(
          monthFirst,
          "does not have day and month in the order of %s (%s)"
              .formatted(dayFirst.shown(), dayFirst.place()));
    }
    Order order = order(wanted);
    if (hasZone && withoutZone != null) {
      wanted
          .notes()
          .warn(
              withoutZone,
              "%s has no offset, unlike other times in column %s, so it is read in the zone of SET TimeZone",
              wanted.name());
    }
    String found =
        kind == CellKind.TIME ? "TIME" : hasZone ? "TIMESTAMPTZ" : hasTime ? "TIMESTAMP" : "DATE";
    String text = wanted.text();
    // A format for four digits would take a year of two, and a cast takes almost anything.
    List<String> attempts = new ArrayList<>();
    for (Map.Entry<String, Cell> each : formats.entrySet()) {
      String format = order.settle(each.getKey());
      if (format.contains("%y")) {
        warnOfShortYear(wanted, each.getValue(), each.getKey().contains("%3") ? order : null);
        attempts.add(0, parsed(text, format, found));
      } else if (!format.equals(Moment.CAST)) {
        attempts.add(parsed(text, format, found));
      }
    }
    boolean onlyCasts = attempts.isEmpty();
    if (onlyCasts && wanted.isAsWritten() && !wanted.sampled()) {
      return Conversion.direct(found);
    }
    if (formats.containsKey(Moment.CAST)) {
      attempts.add(Conversion.cast(text, found));
    }
    String value =
        attempts.size() == 1 ? attempts.get(0) : "coalesce(" + String.join(", ", attempts) + ")";
    return Conversion.of(
        text,
        wanted.type().isEmpty() ? value : Conversion.cast(value, wanted.type()),
        wanted.sampled() ? doubt(text, found, onlyCasts) : "");
  }

  private static String parsed(String text, String format, String type) {
    String value = "try_strptime(" + text + ", " + Sql.string(format) + ")";
    if (format.endsWith("Z") || format.endsWith(" UTC") || format.endsWith(" GMT")) {
      return "timezone('UTC', CAST(" + value + " AS TIMESTAMP))";
    }
    return "CAST("
        + (format.contains("%n") && !format.contains("%z") ? value + "::TIMESTAMP" : value)
        + " AS "
        + type
        + ")";
  }

  /** DuckDB would take 01/02/24 for the year 1, and drop a time or an offset that has no place. */
  private static String doubt(String text, String type, boolean casts) {
    if (type.equals("TIME")) {
      return casts
          ? "(strlen(%1$s) > 8 AND NOT regexp_full_match(%1$s, '[0-9:.]+'))".formatted(text)
          : "";
    }
    String early = RESULT + " < '1000-01-01'";
    if (!casts || type.equals("TIMESTAMPTZ")) {
      return early;
    }
    return type.equals("DATE")
        ? early + " OR strlen(" + text + ") > 10"
        : early
            + " OR CASE WHEN strlen(%1$s) > 19 THEN contains(%1$s, '+') OR suffix(%1$s, 'Z') OR %1$s LIKE '%%:%%-%%' END"
                .formatted(text);
  }

  private static void warnOfShortYear(Wanted wanted, Cell cell, @Nullable Order order) {
    if (!wanted.habits().options().has("dates")) {
      wanted
          .notes()
          .warn(
              cell,
              "%s in column %s has a year of two digits, which is read as one from 1969 to 2068%s; confirm or change the order with %s",
              wanted.name(),
              order == null ? "" : ", in the order " + order,
              wanted.notes().call("dates := '" + (order == null ? Order.DMY : order) + "'"));
    }
  }

  private Order order(Wanted wanted) {
    Habits habits = wanted.habits();
    if (habits.options().has("dates")) {
      Order stated = Order.valueOf(habits.options().text("dates").toUpperCase(Locale.ROOT));
      Cell misfit = misfits.get(stated);
      if (misfit != null) {
        throw Notes.error(
            misfit, "%s in column %s is not a date in the order %s", wanted.name(), stated);
      }
      return stated;
    }
    if (!allows(Order.DMY) || !allows(Order.MDY) || twoWays == null) {
      return allows(Order.DMY) ? Order.DMY : allows(Order.MDY) ? Order.MDY : Order.YMD;
    }
    boolean dotted = formats.keySet().stream().noneMatch(format -> format.matches("%1[-/].*"));
    if (habits.order().isEmpty() && !dotted) {
      throw Notes.error(
          twoWays,
          "%s in column %s is ambiguous, as it may have the day or the month first; say which with %s or dates := 'MDY'",
          wanted.name(),
          wanted.notes().call("dates := 'DMY'"));
    }
    Order likely = habits.order().orElse(Order.DMY);
    wanted
        .notes()
        .warn(
            twoWays,
            "%s in column %s is ambiguous, and is read with the %s first, as %s; confirm or change that with %s",
            wanted.name(),
            likely == Order.DMY ? "day" : "month",
            habits.order().isPresent() ? "in the file's other dates" : "is usual with dots",
            wanted.notes().call("dates := '" + likely + "'"));
    return likely;
  }
}
