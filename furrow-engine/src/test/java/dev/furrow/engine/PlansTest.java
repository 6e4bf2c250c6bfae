package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.api.Annotation;
import dev.furrow.engine.session.Options;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Pins each rewrite, and where it must not fire. A plan is written from its result down, and every
 * one must also give the basic plan's rows.
 */
final class PlansTest {
  private static final String SETUP =
      """
      CREATE TABLE t AS SELECT range AS id, nullif(range % 500, 499) AS a, range % 7 AS b, range % 2 AS few, range * 37 % 1009 AS ts FROM range(40000);
      CREATE TABLE small AS SELECT range AS a, range % 7 AS b, 'n' || range AS name FROM range(400);
      CREATE TABLE large AS SELECT range % 600 AS a, range AS id FROM range(30000);
      CREATE PROCEDURE keeps(IN t TABLE, OUT o TABLE) PARTITION(t(MINPART(NONE), MAXPART(a, b))) EXPECTED(t(GROUPING(a, b)))
        ENSURE KEY(o = t) AS $$ o = SELECT *, count(*) OVER (PARTITION BY a, b) AS peers FROM t; $$;
      CREATE PROCEDURE silent(IN t TABLE, OUT o TABLE) PARTITION(t(MINPART(NONE), MAXPART(a))) EXPECTED(t(GROUPING(a))) AS $$ o = FROM t; $$;
      CREATE PROCEDURE labels(IN t TABLE, OUT o TABLE) PARTITION(t(MINPART(NONE), MAXPART(a))) EXPECTED(t(GROUPING(a)))
        ENSURE KEY(o(label) -> t(a)) AS $$ o = SELECT 'a' || a AS label, b FROM t; $$;
      CREATE PROCEDURE thin(IN t TABLE, OUT o TABLE) PARTITION(t(MINPART(NONE), MAXPART(ANY)))
        ENSURE KEY(o = t), PRESERVE ORDER(o = t), SIZE(o = 0.1 * t) AS $$ o = FROM t WHERE id % 10 = 0; $$;
      """;

  private static final String BY_A =
      "sessionize(ON t PARTITION BY a ORDER BY ts TIMECOLUMN('ts') TIMEOUT(20))";
  private static final String ONE_CALL = "Function Sort Repartition Sql";

  @AutoClose
  private final TestDatabase database =
      new TestDatabase(
          Options.defaults().withThreads(4),
          TestFunction.counted(),
          TestFunction.same(),
          copying("doubles", 2, 1),
          copying("halves", 0.5, 1),
          costly());

  @BeforeEach
  void createTables() {
    database.run(SETUP);
  }

  /** A row function that keeps keys, with the SIZE that it claims. */
  private static TestFunction copying(String name, double size, double cost) {
    return TestFunction.named(
        name,
        contract -> {
          contract.declare(new Annotation.KeepsKey(contract.input()));
          contract.declare(new Annotation.Size(size, contract.input()));
          contract.declare(new Annotation.RuntimeApprox(cost, contract.input()));
          return TestFunction.same().plan(contract);
        });
  }

  private static TestFunction costly() {
    return TestFunction.named(
        "costly",
        contract -> {
          contract.declare(new Annotation.KeepsKey(contract.input()));
          contract.declare(new Annotation.RuntimeApprox(1000, contract.input()));
          return TestFunction.numbered().plan(contract);
        });
  }

  /** The operators below the statement's own SQL. */
  private String plan(String query) {
    database.run(
        "SET furrow_optimizer = false; CREATE OR REPLACE TABLE basic AS "
            + query
            + "; RESET furrow_optimizer");
    assertThat(database.difference(query, "FROM basic")).isEmpty();
    return operators(query);
  }

  private String operators(String query) {
    database.run(
        "CREATE OR REPLACE TABLE result AS "
            + query
            + "; CREATE OR REPLACE TABLE steps AS FROM furrow_profile()");
    return String.join(
        " ", database.run("SELECT operator FROM steps WHERE operator <> 'Scan' OFFSET 1"));
  }

  private List<String> steps(String columns, String operator) {
    return database.run("SELECT " + columns + " FROM steps WHERE operator = '" + operator + "'");
  }

  private static String countedBy(String keys, String input) {
    return "FROM counted(ON " + input + " PARTITION BY " + keys + ")";
  }

  @Test
  void theBasicPlanGathersAndSplitsAgainAroundEachCall() {
    database.run("SET furrow_optimizer = false");
    assertThat(operators(countedBy("a", BY_A)))
        .isEqualTo("Gather Function Sort Repartition Sql Gather " + ONE_CALL);
  }

  @Test
  void rewrite1SplitsWhatWasInOnePlace() {
    assertThat(
            plan(
                "SELECT id FROM costly(ON sessionize(ON t PARTITION BY 1 ORDER BY id TIMEOUT(1)) PARTITION BY a)"))
        .isEqualTo("Function Sort Repartition Function Sort Gather Sql");
  }

  @Test
  void rewrite2GathersForAFunctionThatRunsOnce() {
    assertThat(plan("FROM counted(ON " + BY_A + " DIMENSION)"))
        .contains("Function Gather")
        .containsOnlyOnce("Repartition");
  }

  @Test
  void rewrite3RepartitionsInOneStepForOtherKeys() {
    assertThat(plan(countedBy("b", BY_A))).isEqualTo("Function Sort Repartition " + ONE_CALL);
  }

  @Test
  void rewrite4KeepsPartitionsForTheSameOrMoreKeys() {
    assertThat(plan(countedBy("a", BY_A))).isEqualTo("Function " + ONE_CALL);
    assertThat(plan(countedBy("few", "sessionize(ON t PARTITION BY few ORDER BY id TIMEOUT(1))")))
        .isEqualTo("Function " + ONE_CALL);
    assertThat(plan(countedBy("b, a", BY_A))).isEqualTo("Function Sort " + ONE_CALL);
  }

  @Test
  void rewrite4DoesNotFireWithoutAPromiseOrForAChangedKey() {
    assertThat(plan(countedBy("a", "silent(ON t)")))
        .startsWith("Function Sort Repartition Function");
    assertThat(plan(countedBy("a", "(SELECT a % 3 AS a FROM " + BY_A + ")")))
        .isEqualTo("Function Sort Repartition Sql " + ONE_CALL);
  }

  @Test
  void rewrites5And6SplitTooFewPartitionsAndMergeThemAgain() {
    String coarse = "sessionize(ON t PARTITION BY few ORDER BY id TIMEOUT(1))";
    String fine = "costly(ON " + coarse + " PARTITION BY few, a ORDER BY id)";
    assertThat(plan("FROM " + fine)).isEqualTo("Function Sort PartialRepartition " + ONE_CALL);
    assertThat(plan(countedBy("few", fine)))
        .isEqualTo("Function Sort PartialMerge Function Sort PartialRepartition " + ONE_CALL);
    assertThat(plan(countedBy("a", fine))).doesNotContain("PartialMerge");
    assertThat(plan("FROM costly(ON " + BY_A + " PARTITION BY a, b ORDER BY id)"))
        .doesNotContain("Partial");
  }

  @Test
  void anotherOrderCostsOnlyASort() {
    assertThat(
            plan(
                "SELECT id, burst FROM sessionize(ON "
                    + BY_A
                    + " PARTITION BY a ORDER BY ts DESC TIMEOUT(9) OUTPUTALIAS('burst'))"))
        .isEqualTo("Function Sort " + ONE_CALL);
  }

  @Test
  void propertiesSurviveRenamesFiltersAggregatesAndWindows() {
    assertThat(plan(countedBy("who", "(SELECT a AS who FROM " + BY_A + ")")))
        .isEqualTo("Function " + ONE_CALL);
    assertThat(plan(countedBy("a", "(FROM " + BY_A + " WHERE session > 1)")))
        .isEqualTo("Function Sql " + ONE_CALL);
    assertThat(
            plan(
                countedBy(
                    "a", "(SELECT a, session FROM " + BY_A + " GROUP BY ALL HAVING count(*) > 2)")))
        .isEqualTo("Function Sort Sql " + ONE_CALL);
    assertThat(
            plan(
                countedBy(
                    "a",
                    "(FROM "
                        + BY_A
                        + " QUALIFY rank() OVER (PARTITION BY a ORDER BY session) > 9)")))
        .isEqualTo("Function Sort Sql " + ONE_CALL);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT max(a) AS a FROM $ GROUP BY session",
        "SELECT a FROM $ GROUP BY ROLLUP (a)",
        "FROM $ QUALIFY rank() OVER (PARTITION BY b ORDER BY session) > 900",
        "FROM $ ORDER BY session, id LIMIT 999",
        "FROM $ WHERE session > (SELECT avg(session) FROM $)",
        "SELECT small.a FROM $ s LEFT JOIN small ON s.a = small.a AND session > 2",
        "SELECT s.a FROM $ s FULL JOIN small ON s.a = small.a + 200 AND session > 2",
        "SELECT s.a FROM $ s RIGHT JOIN small ON s.a = small.a AND session > 99"
      })
  void sqlThatCrossesPartitionsOrAddsNullKeysIsRepartitioned(String between) {
    assertThat(plan(countedBy("a", "(" + between.replace("$", BY_A) + ")")))
        .startsWith("Function Sort Repartition Sql");
  }

  @Test
  void propertiesSurviveCtesAndViews() {
    database.run("CREATE VIEW v AS FROM " + BY_A);
    assertThat(
            plan("WITH c AS (FROM " + BY_A + ") " + countedBy("a", "(FROM c WHERE session > 1)")))
        .isEqualTo("Function Sql " + ONE_CALL);
    assertThat(plan(countedBy("a", "(FROM v WHERE session > 1)")))
        .isEqualTo("Function Sql " + ONE_CALL);
    assertThat(plan(countedBy("a", "v"))).isEqualTo("Function " + ONE_CALL);
  }

  @Test
  void anInvariantSubqueryIsComputedOnce() {
    database.run(
        """
        CREATE PROCEDURE grow(IN t TABLE, OUT o TABLE) AS $$
          o = SELECT DISTINCT b, 0::BIGINT AS n FROM t;
          DO o = SELECT b, n + most + (SELECT count(*) FROM small WHERE small.b = o.b) AS n FROM o JOIN (SELECT b, max(a) AS most FROM t GROUP BY b) USING (b);
          WHILE (SELECT min(n) < 2000 FROM o);
        $$""");
    plan("FROM grow(ON t)");
    assertThat(
            database.run(
                "SELECT executions FROM steps WHERE contains(detail, 'max(a)') OR operator = 'Loop' ORDER BY 1"))
        .containsExactly("1", "4");
  }

  @Test
  void aDerivedKeyServesOneInputButCannotMatchAnother() {
    assertThat(plan(countedBy("label", "labels(ON t)"))).containsOnlyOnce("Repartition");
    assertThat(
            plan(
                "FROM counted(ON labels(ON t) PARTITION BY label ON (SELECT 'a' || a AS label FROM small) PARTITION BY label)"))
        .startsWith("Function Sort Repartition Function");
  }

  @Test
  void aSmallSideIsBroadcastAndItsEqualColumnCountsAsTheKey() {
    assertThat(
            plan(
                countedBy(
                    "key",
                    "(SELECT small.a AS key FROM "
                        + BY_A
                        + " s JOIN small ON s.a = small.a AND session > 0)")))
        .matches("Function Sort Sql .*")
        .containsOnlyOnce("Function Sort Repartition");
    assertThat(
            plan(
                countedBy(
                    "a",
                    "(SELECT s.a FROM "
                        + BY_A
                        + " s JOIN (FROM small WHERE a < 7) x ON session = x.b)")))
        .matches("Function Sort Sql .*Broadcast.*")
        .containsOnlyOnce("Repartition");
  }

  @Test
  void aLargeSideIsPartitionedToMatchOrElseJoinedWhole() {
    assertThat(
            plan(
                countedBy(
                    "a",
                    "(SELECT s.a FROM "
                        + BY_A
                        + " s JOIN large ON s.a = large.a AND large.id % 9 < session)")))
        .startsWith("Function Sort Sql")
        .doesNotContain("Broadcast");
    assertThat(
            plan(
                countedBy(
                    "a",
                    "(SELECT s.a FROM "
                        + BY_A
                        + " s JOIN large ON s.id = large.id AND session < large.a)")))
        .isEqualTo("Function Sort Repartition Sql " + ONE_CALL);
  }

  @Test
  void twoCallsOnOneKeyJoinAndMeetWithNoFurtherMove() {
    String other = "sessionize(ON large PARTITION BY a ORDER BY id TIMEOUT(1))";
    assertThat(plan("FROM counted(ON " + BY_A + " PARTITION BY a ON " + other + " PARTITION BY a)"))
        .isEqualTo("Function Sort " + ONE_CALL + " Sort " + ONE_CALL);
    assertThat(
            plan(
                countedBy(
                    "a", "(SELECT a FROM " + BY_A + " JOIN " + other + " USING (a, session))")))
        .isEqualTo("Function Sort Sql " + ONE_CALL + " " + ONE_CALL);
  }

  @Test
  void theKeyIsChosenBetweenMinpartAndMaxpart() {
    assertThat(plan(countedBy("a", "keeps(ON t)"))).containsOnlyOnce("Repartition");
    assertThat(steps("detail", "Repartition").get(0)).startsWith("by a, as keeps");
    plan("FROM keeps(ON t)");
    assertThat(steps("detail", "Repartition").get(0)).startsWith("by a, b, as keeps");
  }

  /**
   * Section 6.2 of the paper: a join on one key, a function on any split, and a join on another.
   */
  @Test
  void theWorkedExampleMovesRowsWhereTheyAreFewest() {
    String join =
        "(SELECT s.id, s.b FROM "
            + BY_A
            + " s JOIN sessionize(ON small PARTITION BY a ORDER BY b TIMEOUT(1)) USING (a))";
    String next =
        "(SELECT b FROM %s(ON "
            + join
            + ") f JOIN sessionize(ON large PARTITION BY a ORDER BY id TIMEOUT(1)) l ON f.b = l.a AND f.id = l.id)";
    assertThat(plan(countedBy("b", next.formatted("halves"))))
        .startsWith("Function Sort Sql Repartition Function Sql");
    assertThat(plan(countedBy("b", next.formatted("doubles"))))
        .startsWith("Function Sort Sql Function Repartition Sql");
  }

  @Test
  void aProcedureThatMayRunOnceJoinsTheQueryUnlessSplittingPays() {
    assertThat(plan("FROM thin(ON t)")).isEmpty();
    assertThat(plan(countedBy("a", "thin(ON " + BY_A + ")")))
        .isEqualTo("Function Function Sql Variable " + ONE_CALL);
    database.run(
        "CREATE PROCEDURE slow(IN t TABLE, OUT o TABLE) PARTITION(t(MAXPART(ANY))) ENSURE RUNTIMEAPPROX(500 * t) AS $$ o = SELECT md5(id::VARCHAR) FROM t $$");
    assertThat(plan("FROM slow(ON t)")).endsWith("Function Sql Variable Sql");
    assertThat(steps("executions > 3", "Function")).containsExactly("true");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "a = 7|80",
        "a IN (1, 2) AND session > 0|160",
        "a IS NULL|80",
        "a BETWEEN 1 AND 3 AND a % 2 = 1|160",
        "ts = 7|40000",
        "a = 7 OR session = 1|40000",
        "a + session = 7|40000"
      })
  void onlyAFilterOnTheKeysGoesBelowACall(String filter, String rowsIn) {
    plan("FROM " + BY_A + " WHERE " + filter);
    assertThat(steps("rows_in", "Function")).containsExactly(rowsIn);
  }

  @Test
  void aFilterSinksThroughStackedCallsButNotPastAnotherReaderOrAMissingPromise() {
    plan(countedBy("a", BY_A) + " WHERE a = 7");
    assertThat(steps("rows_in", "Function")).containsExactly("80", "80");
    plan(
        "WITH s AS (FROM "
            + BY_A
            + ") "
            + countedBy("a", "s")
            + " WHERE a = 7 UNION ALL "
            + countedBy("b", "s"));
    assertThat(steps("max(rows_in)", "Function")).containsExactly("40000");
    plan("FROM (SELECT a, count(*) OVER (PARTITION BY a) FROM " + BY_A + ") WHERE a = 7");
    assertThat(steps("rows_in", "Function")).containsExactly("80");
    plan("FROM silent(ON t) WHERE a = 7");
    assertThat(steps("rows_in", "Function")).containsExactly("40000");
  }

  @Test
  void aResultThatIsReadTwiceIsComputedOnceAndKeepsItsPartitions() {
    assertThat(
            plan(
                "WITH s AS (FROM "
                    + BY_A
                    + ") "
                    + countedBy("a", "s")
                    + " UNION ALL "
                    + countedBy("a", "(FROM s WHERE session > 1)")))
        .containsOnlyOnce("Repartition")
        .containsOnlyOnce("Sort");
  }

  @Test
  void columnsArePrunedThroughProcedures() {
    plan("SELECT sum(peers) FROM keeps(ON t)");
    assertThat(steps("detail", "Scan")).containsExactly("memory.main.t (a, b)");
  }

  @Test
  void aLoopPreparesItsInvariantOnceAndKeepsItsVariableInPlace() {
    database.run(
        """
        CREATE PROCEDURE add_up(IN state TABLE, IN fixed TABLE, OUT o TABLE)
        PARTITION(state(MAXPART(a)), fixed(MAXPART(a))) EXPECTED(fixed(SORTING(ts))) ENSURE KEY(o = state)
        AS $$ o = SELECT a, total + (SELECT count(*) FROM fixed WHERE fixed.a = state.a) AS total, round + 1 AS round FROM state; $$;
        CREATE PROCEDURE repeat(IN t TABLE, OUT state TABLE) AS $$
          state = SELECT DISTINCT a, 0::BIGINT AS total, 0 AS round FROM t;
          DO
            even = FROM t WHERE few = 0;
            state = FROM add_up(ON state ON even);
          WHILE (SELECT max(round) < 5 FROM state);
        $$""");
    plan("FROM repeat(ON t)");
    assertThat(steps("executions", "Loop")).containsExactly("5");
    assertThat(steps("executions, rows_out", "Repartition"))
        .containsExactlyInAnyOrder("1\t500", "1\t20000");
    assertThat(steps("executions, rows_out", "Sort")).containsExactly("1\t20000");
  }
}
