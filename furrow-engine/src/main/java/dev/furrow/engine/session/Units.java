package dev.furrow.engine.session;

import java.util.Locale;

/** Figures as people read them. */
public final class Units {
  private Units() {}

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  public static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  static String time(long nanos) {
    double millis = nanos / 1e6;
    return millis >= 999.5
        ? String.format(Locale.ROOT, "%,.2f s", millis / 1000)
        : String.format(Locale.ROOT, millis < 9.95 ? "%.1f ms" : "%.0f ms", millis);
  }

  static String bytes(long bytes) {
    int power = Math.min(4, (Long.toString(bytes).length() - 1) / 3);
    return power == 0
        ? bytes + " B"
        : String.format(
            Locale.ROOT, "%.1f %cB", bytes / Math.pow(1000, power), "kMGT".charAt(power - 1));
  }
}
