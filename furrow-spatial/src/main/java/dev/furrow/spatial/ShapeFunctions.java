package dev.furrow.spatial;

import dev.furrow.api.FunctionException;
import dev.furrow.engine.extension.ValueType;
import dev.furrow.spatial.shape.Globe;
import dev.furrow.spatial.shape.Plane;
import dev.furrow.spatial.shape.Shape;
import dev.furrow.spatial.shape.Shape.Kind;
import dev.furrow.spatial.shape.Topology;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.TopologyException;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.locationtech.jts.simplify.TopologyPreservingSimplifier;

/** Tests, measures and parts of shapes, and the shapes that JTS derives. */
final class ShapeFunctions {
  private static final Map<Kind, String> TYPE_NAMES =
      Map.of(
          Kind.POINT,
          "ST_Point",
          Kind.LINESTRING,
          "ST_LineString",
          Kind.POLYGON,
          "ST_Polygon",
          Kind.MULTIPOINT,
          "ST_MultiPoint",
          Kind.MULTILINESTRING,
          "ST_MultiLineString",
          Kind.MULTIPOLYGON,
          "ST_MultiPolygon",
          Kind.GEOMETRYCOLLECTION,
          "ST_GeometryCollection");

  private ShapeFunctions() {}

  static void define(Definitions all) {
    tests(all);
    measures(all);
    parts(all);
    derived(all);
  }

  private static void tests(Definitions all) {
    for (Topology relation : Topology.values()) {
      all.function(
          relation.function(),
          "a, b",
          ValueType.BOOLEAN,
          given -> relation.holds(given.shape(0), given.shape(1)));
    }
    all.function(
        "st_disjoint",
        "a, b",
        ValueType.BOOLEAN,
        given -> !Topology.INTERSECTS.holds(given.shape(0), given.shape(1)));
    all.function(
        "st_dwithin",
        "a, b, distance",
        ValueType.BOOLEAN,
        given -> Plane.checked(given.number(2)) >= Plane.distance(given.shape(0), given.shape(1)));
    all.function(
        "st_dwithinsphere",
        "a, b, metres",
        ValueType.BOOLEAN,
        given ->
            Plane.checked(given.number(2))
                >= given.shape(0).globe().distanceTo(given.shape(1).globe()));
    all.function("st_isempty", "g", ValueType.BOOLEAN, given -> given.shape(0).isEmpty());
    all.function("st_isvalid", "g", ValueType.BOOLEAN, given -> jts(given, 0).isValid());
  }

  private static void measures(Definitions all) {
    all.function(
        "st_distance",
        "a, b",
        ValueType.DOUBLE,
        given -> Plane.distance(given.shape(0), given.shape(1)));
    all.function(
        "st_distancesphere",
        "a, b",
        ValueType.DOUBLE,
        given -> given.shape(0).globe().distanceTo(given.shape(1).globe()));
    all.function(
        "st_length",
        "g",
        ValueType.DOUBLE,
        given -> given.shape(0).all(Kind.LINESTRING).mapToDouble(Plane::length).sum());
    all.function(
        "st_lengthsphere",
        "g",
        ValueType.DOUBLE,
        given -> given.shape(0).all(Kind.LINESTRING).mapToDouble(Globe::length).sum());
    all.function(
        "st_perimeter",
        "g",
        ValueType.DOUBLE,
        given ->
            given
                .shape(0)
                .all(Kind.POLYGON)
                .flatMap(polygon -> polygon.paths().stream())
                .mapToDouble(Plane::length)
                .sum());
    all.function("st_area", "g", ValueType.DOUBLE, given -> jts(given, 0).getArea());
    List<String> bounds = List.of("st_xmin", "st_xmax", "st_ymin", "st_ymax");
    bounds.forEach(
        name ->
            all.function(
                name,
                "g",
                ValueType.DOUBLE,
                given ->
                    given.shape(0).isEmpty()
                        ? null
                        : given.shape(0).bounds()[bounds.indexOf(name)]));
  }

  private static void parts(Definitions all) {
    all.function(
        "st_x",
        "g",
        ValueType.DOUBLE,
        given -> hasPlace(given.shape(0)) ? given.shape(0).x(0) : null);
    all.function(
        "st_y",
        "g",
        ValueType.DOUBLE,
        given -> hasPlace(given.shape(0)) ? given.shape(0).y(0) : null);
    all.function(
        "st_z",
        "g",
        ValueType.DOUBLE,
        given ->
            hasPlace(given.shape(0)) && given.shape(0).extra().hasZ() ? given.shape(0).z(0) : null);
    all.function(
        "st_m",
        "g",
        ValueType.DOUBLE,
        given ->
            hasPlace(given.shape(0)) && given.shape(0).extra().hasM() ? given.shape(0).m(0) : null);
    all.function(
        "st_geometrytype", "g", ValueType.VARCHAR, given -> TYPE_NAMES.get(given.shape(0).kind()));
    all.function("st_npoints", "g", ValueType.BIGINT, given -> (long) given.shape(0).vertices());
    all.function(
        "st_numgeometries", "g", ValueType.BIGINT, given -> (long) members(given.shape(0)).size());
    all.function(
        "st_geometryn",
        "g, n",
        ValueType.GEOMETRY,
        given ->
            given.integer(1) < 1
                ? null
                : members(given.shape(0)).stream()
                    .skip(given.integer(1) - 1)
                    .findFirst()
                    .orElse(null));
    all.function(
        "st_pointn", "g, n", ValueType.GEOMETRY, given -> vertex(given.shape(0), given.integer(1)));
    all.function("st_endpoint", "g", ValueType.GEOMETRY, given -> vertex(given.shape(0), -1));
    all.function(
        "st_startpoint",
        "g",
        ValueType.GEOMETRY,
        given ->
            given.shape(0).paths().stream()
                .findFirst()
                .map(path -> Shape.path(Kind.POINT, path.extra(), path.vertex(0)))
                .orElse(null));
  }

  private static void derived(Definitions all) {
    all.function("st_force2d", "g", ValueType.GEOMETRY, given -> jts(given, 0));
    all.function("st_centroid", "g", ValueType.GEOMETRY, given -> jts(given, 0).getCentroid());
    all.function(
        "st_envelope",
        "g",
        ValueType.GEOMETRY,
        given -> given.shape(0).isEmpty() ? given.shape(0) : jts(given, 0).getEnvelope());
    all.function("st_convexhull", "g", ValueType.GEOMETRY, given -> jts(given, 0).convexHull());
    all.function(
        "st_buffer",
        "g, distance",
        ValueType.GEOMETRY,
        given -> jts(given, 0).buffer(finite(given.number(1))));
    all.function(
        "st_simplifypreservetopology",
        "g, tolerance",
        ValueType.GEOMETRY,
        given ->
            TopologyPreservingSimplifier.simplify(jts(given, 0), Plane.checked(given.number(1))));
    Map.of(
            "st_intersection",
            OverlayNG.INTERSECTION,
            "st_union",
            OverlayNG.UNION,
            "st_difference",
            OverlayNG.DIFFERENCE)
        .forEach(
            (name, operation) ->
                all.function(
                    name,
                    "a, b",
                    ValueType.GEOMETRY,
                    given -> overlay(jts(given, 0), jts(given, 1), operation)));
  }

  private static Geometry jts(RowArguments given, int index) {
    return given.shape(index).outline().geometry();
  }

  private static double finite(double distance) {
    if (!Double.isFinite(distance)) {
      throw new FunctionException("the distance is " + distance);
    }
    return distance;
  }

  private static Geometry overlay(Geometry one, Geometry other, int operation) {
    try {
      return OverlayNGRobust.overlay(one, other, operation);
    } catch (TopologyException | IllegalArgumentException e) {
      throw new FunctionException(
          "it needs valid shapes, and no collection of mixed kinds: " + e.getMessage(), e);
    }
  }

  private static boolean hasPlace(Shape point) {
    if (point.kind() != Kind.POINT) {
      throw new FunctionException("it needs a POINT, and not a " + point.kind());
    }
    return !point.isEmpty();
  }

  private static List<Shape> members(Shape shape) {
    return shape.isEmpty()
        ? List.of()
        : shape.size() > 0 || shape.kind() == Kind.POLYGON ? List.of(shape) : shape.parts();
  }

  /** From 1, or backwards from -1. */
  private static @Nullable Shape vertex(Shape line, long number) {
    long index = number < 0 ? line.size() + number : number - 1;
    return line.kind() == Kind.LINESTRING && index >= 0 && index < line.size()
        ? Shape.path(Kind.POINT, line.extra(), line.vertex((int) index))
        : null;
  }
}
