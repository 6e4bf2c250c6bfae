package dev.furrow.spatial.shape;

import org.locationtech.jts.algorithm.CGAlgorithmsDD;

/**
 * Tests a point or a short line against another, segment by segment, sooner than JTS could index
 * either.
 */
final class Segments {
  private static final long MOST_PAIRS = 2500;

  private Segments() {}

  static boolean suit(Shape one, Shape other) {
    return one.size() > 0 && other.size() > 0 && (long) one.size() * other.size() <= MOST_PAIRS;
  }

  /** A point is a segment from itself to itself. */
  private static int step(Shape path) {
    return path.size() == 1 ? 0 : path.width;
  }

  /** Exact, as JTS's orientation is. */
  static boolean meet(Shape one, Shape other) {
    double[] a = one.values;
    double[] b = other.values;
    int stepA = step(one);
    int stepB = step(other);
    int lastA = a.length - one.width;
    int lastB = b.length - other.width;
    // The lines of a network mostly meet at their ends.
    if (same(a, 0, b, 0)
        || same(a, 0, b, lastB)
        || same(a, lastA, b, 0)
        || same(a, lastA, b, lastB)) {
      return true;
    }
    for (int i = 0; i + stepA < a.length; i += one.width) {
      if (!overlap(a[i], a[i + stepA], other.left, other.right)
          || !overlap(a[i + 1], a[i + stepA + 1], other.bottom, other.top)) {
        continue;
      }
      for (int j = 0; j + stepB < b.length; j += other.width) {
        if (overlap(a[i], a[i + stepA], b[j], b[j + stepB])
            && overlap(a[i + 1], a[i + stepA + 1], b[j + 1], b[j + stepB + 1])
            && straddles(a, i, i + stepA, b, j, j + stepB)
            && straddles(b, j, j + stepB, a, i, i + stepA)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean same(double[] a, int i, double[] b, int j) {
    return a[i] == b[j] && a[i + 1] == b[j + 1];
  }

  private static boolean overlap(double a, double b, double c, double d) {
    return (a <= c || a <= d || b <= c || b <= d) && (a >= c || a >= d || b >= c || b >= d);
  }

  /** Whether two vertices of b are not both on one side of the line through two of a. */
  private static boolean straddles(
      double[] a, int from, int to, double[] b, int first, int second) {
    return side(a, from, to, b[first], b[first + 1]) * side(a, from, to, b[second], b[second + 1])
        <= 0;
  }

  private static int side(double[] a, int from, int to, double x, double y) {
    // For a shared vertex JTS would fall back on long arithmetic.
    return (x == a[from] && y == a[from + 1]) || (x == a[to] && y == a[to + 1])
        ? 0
        : CGAlgorithmsDD.orientationIndex(a[from], a[from + 1], a[to], a[to + 1], x, y);
  }

  /** Of paths that do not meet. */
  static double distance(Shape one, Shape other) {
    return Math.sqrt(Math.min(leastSquare(one, other), leastSquare(other, one)));
  }

  private static double leastSquare(Shape vertices, Shape path) {
    double[] b = path.values;
    int step = step(path);
    double least = Double.POSITIVE_INFINITY;
    for (int j = 0; j + step < b.length; j += path.width) {
      double alongX = b[j + step] - b[j];
      double alongY = b[j + step + 1] - b[j + 1];
      double length = alongX * alongX + alongY * alongY;
      for (int i = 0; i < vertices.values.length; i += vertices.width) {
        double x = vertices.values[i] - b[j];
        double y = vertices.values[i + 1] - b[j + 1];
        double along = x * alongX + y * alongY;
        double across = x * alongY - y * alongX;
        if (along >= length) {
          x = vertices.values[i] - b[j + step];
          y = vertices.values[i + 1] - b[j + step + 1];
        }
        least =
            Math.min(least, along > 0 && along < length ? across * across / length : x * x + y * y);
      }
    }
    return least;
  }
}
