package dev.furrow.spatial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.furrow.engine.TestDatabase;
import dev.furrow.spatial.shape.Topology;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.WKTReader;

/** The scalars against other ways to the same numbers. */
final class MeasuresTest {
  private static List<String> pairs(List<String> shapes, String values) {
    try (var database = new TestDatabase()) {
      return database.run(
          "CREATE TABLE t AS SELECT id, st_geomfromtext(wkt) AS g FROM (VALUES %s) v(id, wkt); SELECT %s FROM t a, t b ORDER BY a.id, b.id"
              .formatted(
                  IntStream.range(0, shapes.size())
                      .mapToObj(id -> "(%s, '%s')".formatted(id, shapes.get(id)))
                      .collect(Collectors.joining(", ")),
                  values));
    }
  }

  @Test
  void relationsAndDistancesAreThoseOfJtssOlderAlgorithms() throws Exception {
    var random = new Random(1);
    List<String> shapes =
        Stream.generate(() -> RandomShapes.shape(random, 0, 0)).limit(200).toList();
    List<Geometry> parsed = new ArrayList<>();
    for (String shape : shapes) {
      parsed.add(new WKTReader().read(shape));
    }
    Iterator<String> rows =
        pairs(
                shapes,
                "st_distance(a.g, b.g), "
                    + Stream.of(Topology.values())
                        .map(relation -> relation.function() + "(a.g, b.g)")
                        .collect(Collectors.joining(", ", "[", "]")))
            .iterator();
    for (Geometry a : parsed) {
      for (Geometry b : parsed) {
        String[] row = rows.next().split("\t", -1);
        assertThat(Double.parseDouble(row[0]))
            .as("%s %s", a, b)
            .isCloseTo(a.distance(b), within(1e-12));
        // The older ones round the point where a line crosses itself, and may then miss an overlap.
        if (a.isSimple() && b.isSimple()) {
          assertThat(row[1])
              .as("%s %s", a, b)
              .isEqualTo(
                  List.of(
                          a.intersects(b),
                          a.contains(b),
                          a.within(b),
                          a.covers(b),
                          a.coveredBy(b),
                          a.touches(b),
                          a.crosses(b),
                          a.overlaps(b),
                          a.equalsTopo(b))
                      .toString());
        }
      }
    }
  }

  @Test
  void noInstantIsCloserThanTheClosestApproach() {
    var random = new Random(2);
    String apart = "st_distance(st_positionat(a.g, %1$s), st_positionat(b.g, %1$s))";
    List<String> rows =
        pairs(
            Stream.generate(() -> RandomShapes.trip(random, 0, 1)).limit(12).toList(),
            "st_distancecpa(a.g, b.g), "
                + apart.formatted("st_closestpointofapproach(a.g, b.g)")
                + ", list_min(["
                + apart.formatted("t / 2")
                + " FOR t IN range(1300)])");
    assertThat(rows)
        .contains("NULL\tNULL\tNULL")
        .filteredOn(row -> !row.equals("NULL\tNULL\tNULL"))
        .hasSizeGreaterThan(30)
        .allSatisfy(
            row -> {
              double[] values =
                  Stream.of(row.split("\t", -1)).mapToDouble(Double::parseDouble).toArray();
              assertThat(values[0])
                  .isCloseTo(values[1], within(1e-9))
                  .isLessThanOrEqualTo(values[2] + 1e-9);
            });
  }

  @Test
  void nearTheEquatorTheSphereIsNearlyAPlane() {
    var random = new Random(3);
    List<String> small =
        Stream.generate(() -> RandomShapes.shape(random, 0, 0).replace(".0", "e-4"))
            .limit(120)
            .toList();
    assertThat(
            pairs(
                small,
                "abs(st_distancesphere(a.g, b.g) - radians(st_distance(a.g, b.g)) * 6371008.7714) < 0.001"))
        .containsOnly("true");
  }
}
