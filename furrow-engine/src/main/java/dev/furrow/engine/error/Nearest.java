package dev.furrow.engine.error;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/** Suggests the right name for a wrong one. */
public final class Nearest {
  private static final int MOST_LISTED = 12;
  private static final int LONGEST_COMPARED = 100;

  private Nearest() {}

  /** The end of a message: the nearest name if one is near, and else the choices. */
  public static String hint(String wrong, Collection<String> names) {
    Optional<String> nearest =
        names.stream().min(Comparator.comparingInt(name -> distance(wrong, name)));
    if (nearest.isEmpty()) {
      return "";
    }
    if (distance(wrong, nearest.get()) <= Math.max(2, wrong.length() / 2)) {
      return "; did you mean " + nearest.get() + "?";
    }
    return names.stream()
        .sorted(Comparator.comparingInt(name -> distance(wrong, name)))
        .limit(MOST_LISTED)
        .collect(joining(", ", "; choose from ", names.size() > MOST_LISTED ? ", ..." : ""));
  }

  /** Levenshtein's distance, ignoring case. */
  private static int distance(String wrong, String name) {
    int[] row = IntStream.rangeClosed(0, Math.min(name.length(), LONGEST_COMPARED)).toArray();
    for (int i = 0; i < Math.min(wrong.length(), LONGEST_COMPARED); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (wrong.regionMatches(true, i, name, j - 1, 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[row.length - 1];
  }
}
