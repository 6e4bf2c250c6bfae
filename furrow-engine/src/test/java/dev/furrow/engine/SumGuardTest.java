package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.session.Options;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sums over a join with an empty side, which DuckDB alone gets wrong. */
final class SumGuardTest {
  private static final String TABLES =
      "CREATE TABLE n AS SELECT range AS a FROM range(3); CREATE TABLE nothing (a BIGINT);";
  private static final String JOINED =
      "WITH x AS MATERIALIZED (FROM nothing) SELECT n.a FROM n LEFT JOIN x ON n.a = x.a";
  private static final String SUMS = "SELECT sum(a * 1000)::BIGINT FROM %s GROUP BY a ORDER BY 1";
  private static final String BOTH = SUMS.formatted("(" + JOINED + ")");
  private static final String SETTING = "SELECT current_setting('disabled_optimizers')";

  private static void givesTheSums(TestDatabase database, String sql) {
    assertThat(database.run(sql)).containsExactly("0", "1000", "2000");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "n LEFT JOIN x ON n.a = x.a",
        "x right outer join n ON n.a = x.a",
        "n FULL /* */ JOIN x ON n.a = x.a",
        "n ASOF LEFT JOIN x ON n.a >= x.a",
        "n ANTI JOIN x ON n.a = x.a"
      })
  void everyKindOfJoinKeepsItsGroups(String join) {
    String query =
        "WITH x AS MATERIALIZED (FROM nothing) SELECT n.a FROM %s GROUP BY 1 HAVING SUM(n.a) > 0 ORDER BY 1";
    try (var database = new TestDatabase()) {
      // As on a cluster. With that optimizer, the anti join happens to be right.
      database.run("SET disabled_optimizers = 'projection_pullup'");
      assertThat(database.run(TABLES + query.formatted(join))).containsExactly("1", "2");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "$both; RESET disabled_optimizers;",
        "$both; SET disabled_optimizers = 'top_n';",
        "SET lock_configuration = true;"
      })
  void theSettingsDoNotMatter(String earlier) {
    try (var database = new TestDatabase()) {
      database.run(TABLES + earlier.replace("$both", BOTH));
      givesTheSums(database, BOTH);
    }
  }

  @Test
  void aCallGetsTheRightSums() {
    try (var database = new TestDatabase()) {
      database.run(TABLES + "CREATE PROCEDURE same(IN t TABLE, OUT o TABLE) AS $$ o = FROM t $$");
      givesTheSums(database, "FROM same(ON (" + BOTH + ")) ORDER BY 1");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"VIEW joined AS", "/* */ VIEW joined AS", "OR REPLACE MACRO joined() AS TABLE"})
  void theJoinMayBeStored(String definition, @TempDir Path folder) {
    String sums = SUMS.formatted(definition.contains("()") ? "joined()" : "joined");
    Options options = Options.defaults().withDatabase(folder.resolve("db"));
    try (var database = new TestDatabase(options)) {
      givesTheSums(database, TABLES + "CREATE " + definition + " " + JOINED + ";" + sums);
    }
    try (var database = new TestDatabase(options)) {
      givesTheSums(database, sums);
    }
  }

  @Test
  void otherQueriesKeepTheOptimizer() {
    try (var database = new TestDatabase()) {
      database.run(TABLES + JOINED + ";" + SUMS.formatted("n JOIN nothing USING (a)"));
      assertThat(database.run(SETTING)).noneMatch(value -> value.contains("statistics"));
      database.run(BOTH);
      assertThat(database.run(SETTING)).containsExactly("statistics_propagation");
    }
  }
}
