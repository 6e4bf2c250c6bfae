package dev.furrow.spatial.shape;

import java.util.Locale;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.operation.relateng.RelatePredicate;
import org.locationtech.jts.operation.relateng.TopologyPredicate;

/** The relations between shapes that need them to meet. An empty shape has none. */
public enum Topology {
  INTERSECTS,
  CONTAINS,
  WITHIN,
  COVERS,
  COVEREDBY,
  TOUCHES,
  CROSSES,
  OVERLAPS,
  EQUALS;

  public String function() {
    return "st_" + name().toLowerCase(Locale.ROOT);
  }

  public boolean holds(Shape one, Shape other) {
    if (!one.boundsMeet(other)) {
      return false;
    }
    if (this == INTERSECTS && Segments.suit(one, other)) {
      return Segments.meet(one, other);
    }
    if (one.kind() == Shape.Kind.POINT && other.isPolygonal()) {
      return ofPoint(other.outline().locate(one));
    }
    if (other.kind() == Shape.Kind.POINT && one.isPolygonal()) {
      return converse().ofPoint(one.outline().locate(other));
    }
    // The larger one gains more from its index.
    return one.vertices() >= other.vertices()
        ? one.outline().relates(other.outline(), predicate())
        : other.outline().relates(one.outline(), converse().predicate());
  }

  /** Of a point to an area, in which it has this location. */
  private boolean ofPoint(int location) {
    return switch (this) {
      case INTERSECTS, COVEREDBY -> location != Location.EXTERIOR;
      case WITHIN -> location == Location.INTERIOR;
      case TOUCHES -> location == Location.BOUNDARY;
      default -> false;
    };
  }

  private Topology converse() {
    return switch (this) {
      case CONTAINS -> WITHIN;
      case WITHIN -> CONTAINS;
      case COVERS -> COVEREDBY;
      case COVEREDBY -> COVERS;
      default -> this;
    };
  }

  private TopologyPredicate predicate() {
    return switch (this) {
      case INTERSECTS -> RelatePredicate.intersects();
      case CONTAINS -> RelatePredicate.contains();
      case WITHIN -> RelatePredicate.within();
      case COVERS -> RelatePredicate.covers();
      case COVEREDBY -> RelatePredicate.coveredBy();
      case TOUCHES -> RelatePredicate.touches();
      case CROSSES -> RelatePredicate.crosses();
      case OVERLAPS -> RelatePredicate.overlaps();
      case EQUALS -> RelatePredicate.equalsTopo();
    };
  }
}
