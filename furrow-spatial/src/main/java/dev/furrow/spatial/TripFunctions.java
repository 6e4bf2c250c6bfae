package dev.furrow.spatial;

import dev.furrow.engine.extension.Scalar;
import dev.furrow.engine.extension.ValueType;
import dev.furrow.spatial.shape.Plane;
import dev.furrow.spatial.trip.Approach;
import dev.furrow.spatial.trip.Leg;
import dev.furrow.spatial.trip.Periods;
import dev.furrow.spatial.trip.Space;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Closest approaches, and the parts of a trip in time. */
final class TripFunctions {
  private TripFunctions() {}

  static void define(Definitions all) {
    for (Space space : Space.values()) {
      String suffix = space == Space.SPHERE ? "sphere" : "";
      Function<RowArguments, Approach> approach =
          given -> Approach.of(given.shape(0), given.shape(1), space);
      all.function(
          "st_cpawithin" + suffix,
          "a, b, distance",
          ValueType.BOOLEAN,
          given -> Plane.checked(given.number(2)) >= approach.apply(given).distance());
      all.function(
          "st_distancecpa" + suffix,
          "a, b",
          ValueType.DOUBLE,
          given -> approach.apply(given).distance());
      all.function(
          "st_closestpointofapproach" + suffix,
          "a, b",
          ValueType.DOUBLE,
          given -> approach.apply(given).time());
    }
    all.function(
        "st_isvalidtrajectory",
        "g",
        ValueType.BOOLEAN,
        given -> Leg.fault(given.shape(0)).isEmpty());
    timed(
        all,
        "st_locatealong",
        List.of("instant"),
        given -> Periods.along(given.shape(0), given.number(1)));
    timed(
        all,
        "st_positionat",
        List.of("instant"),
        given -> Periods.position(given.shape(0), given.number(1)));
    timed(
        all,
        "st_locatebetween",
        List.of("since", "until"),
        given -> Periods.between(given.shape(0), given.number(1), given.number(2)));
  }

  /** Its times are numbers or timestamps. */
  private static void timed(
      Definitions all, String name, List<String> times, Definitions.Body body) {
    Scalar scalar =
        all.scalar(
            name,
            Stream.concat(
                    Stream.of(ValueType.GEOMETRY), times.stream().map(time -> ValueType.DOUBLE))
                .toList(),
            ValueType.GEOMETRY,
            false,
            body);
    for (String type : List.of("DOUBLE", "TIMESTAMP", "TIMESTAMPTZ")) {
      all.macro(
          name,
          times.stream()
              .map(time -> ", " + time + " " + type)
              .collect(Collectors.joining("", "g", "")),
          Definitions.inSystem(
              scalar,
              Stream.concat(
                      Stream.of("g"),
                      times.stream().map(time -> type.equals("DOUBLE") ? time : seconds(time)))
                  .toArray(String[]::new)));
    }
  }

  private static String seconds(String time) {
    return "CASE WHEN isfinite(%1$s) THEN epoch_us(%1$s) / 1e6 WHEN %1$s = 'infinity' THEN 'inf' WHEN %1$s = '-infinity' THEN '-inf' END"
        .formatted(time);
  }
}
