package dev.furrow.spatial;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.TestDatabase;
import dev.furrow.engine.session.Options;
import dev.furrow.spatial.shape.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each join gives what DuckDB gets by testing every pair. Coordinates are small integers, so shapes
 * lie on the cuts.
 */
final class JoinPropertiesTest {
  private static final List<String> FORMS =
      List.of(
          "SELECT a.id, b.id FROM a JOIN b ON $",
          "SELECT a.id, b.id, b.name FROM a, b WHERE $",
          "SELECT a.id, b.id FROM a LEFT JOIN b ON $",
          "SELECT a.id, b.id FROM a RIGHT JOIN b ON $",
          "SELECT a.id, b.name FROM a FULL JOIN b ON $",
          "SELECT a.id, a.name FROM a SEMI JOIN b ON $",
          "SELECT id FROM a ANTI JOIN b ON $",
          "SELECT id FROM a WHERE EXISTS (FROM b WHERE $)",
          "SELECT id FROM b WHERE NOT EXISTS (FROM a WHERE $)",
          "SELECT id, (SELECT count(*) FROM b WHERE $) FROM a",
          "SELECT count(*) FROM a FULL JOIN b ON $");
  private static final List<String> FURTHER =
      List.of(
          "",
          "",
          " AND a.id < b.id",
          " AND a.name > b.name",
          " AND a.k = b.k",
          " AND a.k <> b.k AND a.id % 2 = 0",
          " AND b.k = 1 AND a.k > b.k",
          " AND a.id + b.id > 100");

  private static void check(long seed, List<String> predicates, Function<Random, String> shapes) {
    var random = new Random(seed);
    Options options = Options.defaults().withThreads(1 + random.nextInt(4));
    try (var database =
        new TestDatabase(seed % 2 == 0 ? options : options.withMemory(TestDatabase.TINY_MEMORY))) {
      for (String table : List.of("a", "b")) {
        database.run(
            "CREATE TABLE %s AS SELECT id, nullif(id %% 4, 3) AS k, 'n' || id AS name, st_geomfromtext(wkt) AS g FROM (VALUES %s) v(id, wkt)"
                .formatted(
                    table,
                    IntStream.range(0, 60 + random.nextInt(120))
                        .mapToObj(
                            id ->
                                "(%s, %s)"
                                    .formatted(
                                        id / 2 * 2 % 170,
                                        id % 23 == 0
                                            ? "NULL"
                                            : id % 29 == 0
                                                ? "'LINESTRING EMPTY'"
                                                : "'" + shapes.apply(random) + "'"))
                        .collect(Collectors.joining(", "))));
        database.run("INSERT INTO %1$s FROM %1$s LIMIT 9".formatted(table));
      }
      int nonEmpty = 0;
      for (String form : FORMS) {
        String query =
            form.replace(
                "$",
                predicates.get(random.nextInt(predicates.size()))
                    + FURTHER.get(random.nextInt(FURTHER.size())));
        long small = random.nextInt(3) == 0 ? 100_000 : 0;
        List<String> expected =
            database.run("SET furrow_optimizer = false; " + query).stream().sorted().toList();
        database.warnings.clear();
        assertThat(
                database
                    .run(
                        "RESET furrow_optimizer; SET furrow_small_rows = %s; %s"
                            .formatted(small, query))
                    .stream()
                    .sorted()
                    .toList())
            .as("%s: %s", small, query)
            .isEqualTo(expected);
        assertThat(database.run("SELECT count_if(operator = 'SpatialJoin') FROM furrow_profile()"))
            .as("%s %s", query, database.warnings)
            .containsExactly("1");
        nonEmpty += expected.isEmpty() ? 0 : 1;
      }
      assertThat(nonEmpty).isGreaterThan(FORMS.size() / 2);
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void shapes(long seed) {
    List<String> predicates =
        new ArrayList<>(
            List.of(
                "st_dwithin(a.g, b.g, 1)",
                "st_dwithin(b.g, a.g, a.k)",
                "st_dwithin(a.g, b.g, 0)",
                "st_distance(a.g, b.g) < b.k - 1",
                "2 >= st_distance(a.g, b.g)"));
    Stream.of(Topology.values())
        .forEach(
            relation ->
                predicates.add(
                    relation.function() + (seed % 2 == 0 ? "(a.g, b.g)" : "(b.g, a.g)")));
    check(seed, predicates, random -> RandomShapes.shape(random, 0, 0));
  }

  @ParameterizedTest
  @ValueSource(longs = {7, 8})
  void shapesAcrossTheDateLine(long seed) {
    check(
        seed,
        List.of("st_dwithinsphere(a.g, b.g, 100000)", "st_distancesphere(a.g, b.g) <= a.k * 50000"),
        random -> RandomShapes.shape(random, 170, seed == 7 ? 60 : -10));
  }

  @ParameterizedTest
  @ValueSource(longs = {9, 10, 11})
  void trips(long seed) {
    check(
        seed,
        List.of(
            "st_cpawithin(a.g, b.g, 1)",
            "st_cpawithin(a.g, b.g, 0)",
            "st_cpawithin(a.g, b.g, b.k)",
            "st_distancecpa(a.g, b.g) < 2"),
        random -> RandomShapes.trip(random, 0, 1));
  }

  @ParameterizedTest
  @ValueSource(longs = 12)
  void tripsAcrossTheDateLine(long seed) {
    check(
        seed,
        List.of("st_cpawithinsphere(a.g, b.g, 300)"),
        random -> RandomShapes.trip(random, 179.96, 0.004));
  }
}
