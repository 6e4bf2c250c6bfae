package dev.furrow.spatial.shape;

import dev.furrow.api.FunctionException;

/** Distances in the units of the coordinates. */
public final class Plane {
  private static final long MOST_PAIRS_UNINDEXED = 400;

  private Plane() {}

  /** NaN if either is empty. */
  public static double distance(Shape one, Shape other) {
    if (one.isEmpty() || other.isEmpty()) {
      return Double.NaN;
    }
    if (Topology.INTERSECTS.holds(one, other)) {
      return 0;
    }
    if (Segments.suit(one, other)) {
      return Segments.distance(one, other);
    }
    if ((long) one.vertices() * other.vertices() <= MOST_PAIRS_UNINDEXED) {
      return one.paths().stream()
          .flatMapToDouble(
              own -> other.paths().stream().mapToDouble(path -> Segments.distance(own, path)))
          .min()
          .orElseThrow();
    }
    return one.vertices() >= other.vertices()
        ? one.outline().distanceOfFacets(other.outline())
        : other.outline().distanceOfFacets(one.outline());
  }

  public static double length(Shape path) {
    double length = 0;
    for (int vertex = 1; vertex < path.size(); vertex++) {
      double x = path.x(vertex) - path.x(vertex - 1);
      double y = path.y(vertex) - path.y(vertex - 1);
      length += Math.sqrt(x * x + y * y);
    }
    return length;
  }

  /** Gives back a distance to search within, unless it is none. */
  public static double checked(double distance) {
    if (distance < 0 || Double.isNaN(distance)) {
      throw new FunctionException(
          "the distance %s is %s; it must be 0 or more"
              .formatted(Shape.show(distance), distance < 0 ? "negative" : "no number"));
    }
    return distance;
  }
}
