package dev.furrow.spatial;

import dev.furrow.engine.extension.Scalar;
import dev.furrow.engine.extension.ValueType;
import dev.furrow.spatial.shape.PlaneShape;
import dev.furrow.spatial.shape.Shape;
import dev.furrow.spatial.shape.Wkb;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Geometry;

/** Collects scalars, and the macros through which users call them. */
final class Definitions {
  /** It may give a Shape or a JTS geometry for a GEOMETRY, and NaN for NULL. */
  @FunctionalInterface
  interface Body {
    @Nullable Object apply(RowArguments arguments);
  }

  private final List<Scalar> scalars = new ArrayList<>();
  private final Map<String, String> macros = new HashMap<>();

  List<Scalar> scalars() {
    return scalars;
  }

  Map<String, String> macros() {
    return macros;
  }

  Scalar scalar(
      String name, List<ValueType> parameters, ValueType result, boolean takesNulls, Body body) {
    var scalar =
        new Scalar(
            name,
            parameters,
            result,
            takesNulls,
            values -> plain(body.apply(new RowArguments(values))));
    scalars.add(scalar);
    return scalar;
  }

  private static @Nullable Object plain(@Nullable Object value) {
    if (value instanceof Geometry geometry) {
      return Wkb.write(PlaneShape.toShape(geometry));
    }
    return value instanceof Shape shape
        ? Wkb.write(shape)
        : value instanceof Double number && number.isNaN() ? null : value;
  }

  /** Adds one more form of a macro. */
  void macro(String name, String parameters, String sql) {
    macros.merge(
        name, "(%s) AS %s".formatted(parameters, sql), (earlier, later) -> earlier + ", " + later);
  }

  /**
   * A scalar with a macro of the same name, which refuses shapes in different coordinate systems,
   * and gives its result theirs.
   *
   * @param parameters their names. Those of one letter up to h are shapes, n is an integer, and all
   *     others are doubles
   */
  Scalar function(String name, String parameters, ValueType result, Body body) {
    String[] names = parameters.split(", ", -1);
    Scalar scalar =
        scalar(name, Stream.of(names).map(Definitions::typeOf).toList(), result, false, body);
    macro(name, parameters, inSystem(scalar, names));
    return scalar;
  }

  private static ValueType typeOf(String parameter) {
    return parameter.matches("[a-h]")
        ? ValueType.GEOMETRY
        : parameter.equals("n") ? ValueType.BIGINT : ValueType.DOUBLE;
  }

  /** DuckDB computes the system as it binds, so only the call is left of this. */
  static String inSystem(Scalar scalar, String... arguments) {
    List<String> shapes =
        IntStream.range(0, arguments.length)
            .filter(i -> scalar.parameters().get(i) == ValueType.GEOMETRY)
            .mapToObj(i -> arguments[i])
            .toList();
    String call = scalar.call(arguments);
    if (shapes.isEmpty() || (shapes.size() == 1 && scalar.result() != ValueType.GEOMETRY)) {
      return call;
    }
    String system = Systems.common(shapes.get(0), shapes.size() == 1 ? "NULL" : shapes.get(1));
    return scalar.result() == ValueType.GEOMETRY
        ? "st_setcrs(%s, %s)".formatted(call, system)
        : "CASE WHEN typeof(st_setcrs(CAST('POINT EMPTY' AS GEOMETRY), %s)) <> '' THEN %s END"
            .formatted(system, call);
  }
}
