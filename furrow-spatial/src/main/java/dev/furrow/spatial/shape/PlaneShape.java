package dev.furrow.spatial.shape;

import dev.furrow.spatial.shape.Shape.Extra;
import dev.furrow.spatial.shape.Shape.Kind;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Point;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.operation.distance.IndexedFacetDistance;
import org.locationtech.jts.operation.relateng.RelateNG;
import org.locationtech.jts.operation.relateng.TopologyPredicate;

/** A shape's x and y as JTS has them, with the indexes that it has needed so far. */
public final class PlaneShape {
  private static final GeometryFactory FACTORY = new GeometryFactory();

  private final Geometry geometry;
  private @Nullable RelateNG prepared;
  private @Nullable IndexedFacetDistance facets;
  private @Nullable IndexedPointInAreaLocator locator;

  PlaneShape(Shape shape) {
    this.geometry = convert(shape);
  }

  public Geometry geometry() {
    return geometry;
  }

  boolean relates(PlaneShape other, TopologyPredicate relation) {
    // Also for one test: on an invalid polygon, JTS's unprepared form may answer otherwise.
    prepared = prepared == null ? RelateNG.prepare(geometry) : prepared;
    return prepared.evaluate(other.geometry, relation);
  }

  int locate(Shape point) {
    locator = locator == null ? new IndexedPointInAreaLocator(geometry) : locator;
    return locator.locate(new Coordinate(point.x(0), point.y(0)));
  }

  /** Between their points and edges. */
  double distanceOfFacets(PlaneShape other) {
    facets = facets == null ? new IndexedFacetDistance(geometry) : facets;
    return facets.distance(other.geometry);
  }

  private static Geometry convert(Shape shape) {
    Stream<Geometry> parts =
        shape.parts().stream().filter(part -> !part.isEmpty()).map(PlaneShape::convert);
    return switch (shape.kind()) {
      case POINT ->
          shape.isEmpty() ? FACTORY.createPoint() : FACTORY.createPoint(coordinates(shape)[0]);
      case LINESTRING -> FACTORY.createLineString(coordinates(shape));
      case POLYGON -> {
        LinearRing[] rings =
            shape.paths().stream()
                .map(ring -> FACTORY.createLinearRing(coordinates(ring)))
                .toArray(LinearRing[]::new);
        yield rings.length == 0
            ? FACTORY.createPolygon()
            : FACTORY.createPolygon(rings[0], Arrays.copyOfRange(rings, 1, rings.length));
      }
      case MULTIPOINT -> FACTORY.createMultiPoint(parts.toArray(Point[]::new));
      case MULTILINESTRING -> FACTORY.createMultiLineString(parts.toArray(LineString[]::new));
      case MULTIPOLYGON -> FACTORY.createMultiPolygon(parts.toArray(Polygon[]::new));
      case GEOMETRYCOLLECTION -> FACTORY.createGeometryCollection(parts.toArray(Geometry[]::new));
    };
  }

  private static Coordinate[] coordinates(Shape path) {
    var coordinates = new Coordinate[path.size()];
    Arrays.setAll(coordinates, vertex -> new Coordinate(path.x(vertex), path.y(vertex)));
    return coordinates;
  }

  /** With x and y alone. */
  public static Shape toShape(Geometry geometry) {
    if (geometry instanceof Point || geometry instanceof LineString) {
      return Shape.path(
          geometry instanceof Point ? Kind.POINT : Kind.LINESTRING,
          Extra.NONE,
          Arrays.stream(geometry.getCoordinates())
              .flatMapToDouble(at -> DoubleStream.of(at.x, at.y))
              .toArray());
    }
    Stream<Geometry> parts =
        geometry instanceof Polygon polygon
            ? IntStream.range(polygon.isEmpty() ? 0 : -1, polygon.getNumInteriorRing())
                .mapToObj(
                    hole -> hole < 0 ? polygon.getExteriorRing() : polygon.getInteriorRingN(hole))
            : IntStream.range(0, geometry.getNumGeometries()).mapToObj(geometry::getGeometryN);
    return Shape.of(
        Kind.valueOf(geometry.getGeometryType().toUpperCase(Locale.ROOT)),
        Extra.NONE,
        parts.map(PlaneShape::toShape).toList());
  }
}
