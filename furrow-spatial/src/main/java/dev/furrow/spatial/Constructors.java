package dev.furrow.spatial;

import dev.furrow.api.FunctionException;
import dev.furrow.engine.extension.Scalar;
import dev.furrow.engine.extension.ValueType;
import dev.furrow.spatial.shape.Shape;
import dev.furrow.spatial.shape.Shape.Extra;
import dev.furrow.spatial.shape.Shape.Kind;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;

/** Shapes from numbers and from text. */
final class Constructors {
  private static final int LONGEST_SHOWN = 200;
  private static final Pattern SRID = Pattern.compile("(?i)\\s*SRID\\s*=\\s*(\\d{1,9})");

  /** PostGIS also takes a third number with no Z before it. */
  private static final String PARSED =
      "coalesce(TRY_CAST(CAST(wkt AS VARCHAR) AS GEOMETRY), TRY_CAST(regexp_replace(CAST(wkt AS VARCHAR), '([A-Za-z]{5,})\\s*\\(', '\\1 Z (', 'g') AS GEOMETRY))";

  private Constructors() {}

  static void define(Definitions all) {
    for (String name : List.of("st_point", "st_makepoint")) {
      Scalar point =
          all.function(
              name,
              "x, y",
              ValueType.GEOMETRY,
              given -> Shape.path(Kind.POINT, Extra.NONE, given.number(0), given.number(1)));
      if (name.equals("st_point")) {
        all.macro(name, "x, y, srid", Systems.withSrid(point.call("x", "y"), "srid"));
      }
    }
    Scalar high =
        all.scalar(
            "st_makepointz",
            List.of(ValueType.DOUBLE, ValueType.DOUBLE, ValueType.DOUBLE),
            ValueType.GEOMETRY,
            false,
            given ->
                Shape.path(Kind.POINT, Extra.Z, given.number(0), given.number(1), given.number(2)));
    all.macro("st_makepoint", "x, y, z", high.call("x", "y", "z"));
    all.function(
        "st_makepointm",
        "x, y, m",
        ValueType.GEOMETRY,
        given ->
            Shape.path(Kind.POINT, Extra.M, given.number(0), given.number(1), given.number(2)));
    all.function(
        "st_makeline", "a, b", ValueType.GEOMETRY, given -> line(given.shape(0), given.shape(1)));
    Scalar envelope =
        all.function(
            "st_makeenvelope",
            "xmin, ymin, xmax, ymax",
            ValueType.GEOMETRY,
            given -> envelope(given.number(0), given.number(1), given.number(2), given.number(3)));
    all.macro(
        envelope.name(),
        "xmin, ymin, xmax, ymax, srid",
        Systems.withSrid(envelope.call("xmin", "ymin", "xmax", "ymax"), "srid"));

    // DuckDB parses, and this checks. The shape comes as text too, for messages.
    Scalar text =
        all.scalar(
            "st_geomfromtext",
            List.of(ValueType.VARCHAR, ValueType.GEOMETRY, ValueType.BIGINT),
            ValueType.GEOMETRY,
            true,
            given -> given.isNull(0) ? null : checked(given));
    all.macro(text.name(), "wkt", text.call("wkt", PARSED, "NULL"));
    all.macro(text.name(), "wkt, srid", Systems.withSrid(text.call("wkt", PARSED, "srid"), "srid"));
  }

  private static Shape checked(RowArguments given) {
    String text = given.text(0);
    if (given.isNull(1)) {
      throw malformed(text, reason(text));
    }
    Matcher srid = SRID.matcher(text);
    if (srid.lookingAt()
        && (given.isNull(2) || given.integer(2) != Long.parseLong(srid.group(1)))) {
      throw new FunctionException(
          "%s names its coordinate system, which a whole column shares; write st_geomfromtext(..., %s)"
              .formatted(shown(text), srid.group(1)));
    }
    // A point of two NaNs is how WKB says empty.
    if (given.shape(1).all(Kind.POINT).anyMatch(Shape::isEmpty)
        && text.toLowerCase(Locale.ROOT).contains("nan")) {
      throw malformed(text, "a coordinate is NaN");
    }
    return given.shape(1);
  }

  private static String reason(String text) {
    try {
      new WKTReader().read(text);
      return "all vertices need the same count of numbers, and nothing may follow the shape";
    } catch (ParseException | RuntimeException e) {
      return String.valueOf(e.getMessage());
    }
  }

  private static FunctionException malformed(String text, String reason) {
    return new FunctionException(shown(text) + " is not valid WKT: " + reason);
  }

  private static String shown(String text) {
    return "'"
        + (text.length() > LONGEST_SHOWN ? text.substring(0, LONGEST_SHOWN) + "..." : text)
        + "'";
  }

  private static Shape line(Shape one, Shape other) {
    if (one.hasArea() || other.hasArea() || one.extra() != other.extra()) {
      throw new FunctionException("it joins points and lines that agree in having Z and M");
    }
    return Shape.path(
        Kind.LINESTRING,
        one.extra(),
        Stream.concat(one.paths().stream(), other.paths().stream())
            .flatMap(path -> IntStream.range(0, path.size()).mapToObj(path::vertex))
            .flatMapToDouble(Arrays::stream)
            .toArray());
  }

  private static Shape envelope(double left, double bottom, double right, double top) {
    return Shape.of(
        Kind.POLYGON,
        Extra.NONE,
        List.of(
            Shape.path(
                Kind.LINESTRING,
                Extra.NONE,
                left,
                bottom,
                left,
                top,
                right,
                top,
                right,
                bottom,
                left,
                bottom)));
  }
}
