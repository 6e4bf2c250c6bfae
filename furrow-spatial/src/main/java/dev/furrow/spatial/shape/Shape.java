package dev.furrow.spatial.shape;

import dev.furrow.api.FunctionException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A geometry as WKB has it. Most are only measured or tested once, so JTS's objects are made when
 * they are needed. One thread uses it.
 */
public final class Shape {
  /** In the order of WKB's codes. */
  public enum Kind {
    POINT,
    LINESTRING,
    POLYGON,
    MULTIPOINT,
    MULTILINESTRING,
    MULTIPOLYGON,
    GEOMETRYCOLLECTION
  }

  /** What a vertex has beside x and y. */
  public enum Extra {
    NONE,
    Z,
    M,
    ZM;

    public boolean hasZ() {
      return this == Z || this == ZM;
    }

    public boolean hasM() {
      return this == M || this == ZM;
    }

    public int width() {
      return this == NONE ? 2 : this == ZM ? 4 : 3;
    }
  }

  private static final double[] NO_VALUES = {};

  private final Kind kind;
  private final Extra extra;
  final double[] values;
  final int width;
  private final List<Shape> parts;
  private final int vertices;
  final double left;
  final double right;
  final double bottom;
  final double top;
  private @Nullable PlaneShape outline;
  private @Nullable Globe globe;

  private Shape(Kind kind, Extra extra, double[] values, List<Shape> parts) {
    this.kind = kind;
    this.extra = extra;
    this.values = values;
    this.width = extra.width();
    this.parts = parts;
    int count = values.length / width;
    double leastX = Double.POSITIVE_INFINITY;
    double mostX = Double.NEGATIVE_INFINITY;
    double leastY = Double.POSITIVE_INFINITY;
    double mostY = Double.NEGATIVE_INFINITY;
    for (int at = 0; at < values.length; at += width) {
      double x = values[at];
      double y = values[at + 1];
      leastX = x < leastX ? x : leastX;
      mostX = x > mostX ? x : mostX;
      leastY = y < leastY ? y : leastY;
      mostY = y > mostY ? y : mostY;
    }
    for (int at = 0; at < parts.size(); at++) {
      Shape part = parts.get(at);
      count += part.vertices;
      leastX = Math.min(leastX, part.left);
      mostX = Math.max(mostX, part.right);
      leastY = Math.min(leastY, part.bottom);
      mostY = Math.max(mostY, part.top);
    }
    this.vertices = count;
    this.left = leastX;
    this.right = mostX;
    this.bottom = leastY;
    this.top = mostY;
  }

  /** A point, a line or a ring, of these vertices. */
  public static Shape path(Kind kind, Extra extra, double... values) {
    var path = new Shape(kind, extra, values, List.of());
    for (int vertex = 0; vertex < path.size(); vertex++) {
      if (!Double.isFinite(path.x(vertex)) || !Double.isFinite(path.y(vertex))) {
        throw new FunctionException(
            "a %s has the coordinate %s, which is not finite".formatted(kind, path.show(vertex)));
      }
    }
    if (kind == Kind.LINESTRING && path.size() == 1) {
      throw new FunctionException("a line needs two vertices, and has only " + path.show(0));
    }
    return path;
  }

  /** A polygon of rings, or a collection. */
  public static Shape of(Kind kind, Extra extra, List<Shape> parts) {
    for (Shape ring : kind == Kind.POLYGON ? parts : List.<Shape>of()) {
      int last = ring.size() - 1;
      if (last >= 0 && (last < 3 || ring.x(0) != ring.x(last) || ring.y(0) != ring.y(last))) {
        throw new FunctionException(
            "the ring from %s to %s must be closed, and have four vertices or more"
                .formatted(ring.show(0), ring.show(last)));
      }
    }
    return new Shape(kind, extra, NO_VALUES, parts);
  }

  public Kind kind() {
    return kind;
  }

  public Extra extra() {
    return extra;
  }

  public List<Shape> parts() {
    return parts;
  }

  /** A path's vertices. */
  public int size() {
    return values.length == 0 ? 0 : vertices;
  }

  public double x(int vertex) {
    return values[vertex * width];
  }

  public double y(int vertex) {
    return values[vertex * width + 1];
  }

  /** 0 if it has none. */
  public double z(int vertex) {
    return extra.hasZ() ? values[vertex * width + 2] : 0;
  }

  public double m(int vertex) {
    return values[vertex * width + width - 1];
  }

  public double[] vertex(int vertex) {
    return Arrays.copyOfRange(values, vertex * width, (vertex + 1) * width);
  }

  public String show(int vertex) {
    return Arrays.stream(vertex(vertex))
        .mapToObj(Shape::show)
        .collect(Collectors.joining(" ", "(", ")"));
  }

  public static String show(double number) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : String.valueOf(number);
  }

  /** Its points, lines and rings, apart from empty ones. */
  public List<Shape> paths() {
    return values.length > 0
        ? List.of(this)
        : parts.stream().flatMap(part -> part.paths().stream()).toList();
  }

  /** All that it holds of a simple kind. */
  public Stream<Shape> all(Kind wanted) {
    return kind == wanted
        ? Stream.of(this)
        : kind == Kind.POLYGON ? Stream.empty() : parts.stream().flatMap(part -> part.all(wanted));
  }

  public int vertices() {
    return vertices;
  }

  public boolean isEmpty() {
    return vertices() == 0;
  }

  boolean isPolygonal() {
    return kind == Kind.POLYGON || kind == Kind.MULTIPOLYGON;
  }

  public boolean hasArea() {
    return !parts.isEmpty() && (kind == Kind.POLYGON || parts.stream().anyMatch(Shape::hasArea));
  }

  /** The least and greatest x, and then y. */
  public double[] bounds() {
    return new double[] {left, right, bottom, top};
  }

  boolean boundsMeet(Shape other) {
    return left <= other.right && other.left <= right && bottom <= other.top && other.bottom <= top;
  }

  public PlaneShape outline() {
    if (outline == null) {
      outline = new PlaneShape(this);
    }
    return outline;
  }

  public Globe globe() {
    if (globe == null) {
      globe = new Globe(this);
    }
    return globe;
  }
}
