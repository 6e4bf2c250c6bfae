package dev.furrow.spark;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded query, and the same question in plain SQL on plain tables. Each of its steps takes
 * tables of the columns (a, b, v, s) and gives another, and has one right answer.
 */
record RandomQuery(String furrow, String plain) {
  /**
   * In a step, $1 is the table before, $2 any earlier one, $3 a stored one (whose few equal rows
   * keep a join small), #K some keys, #J a kind of join, and #F a filter.
   */
  private record Step(String furrow, String plain) {
    Step(String both) {
      this(both, both);
    }
  }

  private static final String ORDER = "v, a, b, s";
  private static final String SESSIONS =
      """
      (SELECT * EXCLUDE (gap), if(v IS NULL, NULL, count(*) FILTER (gap) OVER (PARTITION BY #K ORDER BY v)) AS session
       FROM (SELECT *, v - lag(v) OVER (PARTITION BY #K ORDER BY v, a, b, s) > 2 AS gap FROM $1))""";
  private static final String MATCHED =
      "SELECT a, b, v + (SELECT count(*) FROM %s y WHERE y.a = x.a AND y.b = x.b) AS v, s FROM %s x";
  private static final String ROUND =
      "(SELECT a, b, (v + count(*) OVER (PARTITION BY a)) %% 50 AS v, s FROM %s WHERE v %% 9 <> 0)";
  private static final String SHRUNK =
      "SELECT a, b, v >> (3 * greatest(1, (length(bin(max(v) OVER (%s))) - 3) // 3)) AS v, s FROM $1";

  private static final List<Step> CALLS =
      List.of(
          new Step(
              "SELECT a, b, v + session AS v, s FROM sessionize(ON $1 PARTITION BY #K ORDER BY v TIMECOLUMN(v) TIMEOUT(2))",
              "SELECT a, b, v + session AS v, s FROM " + SESSIONS),
          new Step(
              "SELECT a, b, v, s FROM TABLE(sessionize(TABLE($1) PARTITION BY (#K), DESCRIPTOR(v), 2)) WHERE session % 3 < 2",
              "SELECT a, b, v, s FROM " + SESSIONS + " WHERE session % 3 < 2"),
          new Step(
              "SELECT a, b, place AS v, s FROM numbered(ON $1 PARTITION BY #K ORDER BY "
                  + ORDER
                  + ")",
              "SELECT a, b, row_number() OVER (PARTITION BY #K ORDER BY "
                  + ORDER
                  + ") AS v, s FROM $1"),
          new Step(
              "SELECT a, b, v, s FROM numbered(ON $1 PARTITION BY #K ORDER BY s DESC NULLS FIRST, v DESC, b, a) WHERE place < 20",
              "FROM $1 QUALIFY row_number() OVER (PARTITION BY #K ORDER BY s DESC NULLS FIRST, v DESC, b, a) < 20"),
          new Step(
              "SELECT a, b, in_a * 7 + in_b AS v, 'c' AS s FROM counted(ON $1 PARTITION BY a, b ON $2 PARTITION BY a, b)",
              "SELECT a, b, sum(n)::BIGINT AS v, 'c' AS s FROM (SELECT a, b, 7 AS n FROM $1 UNION ALL SELECT a, b, 1 FROM $2) GROUP BY a, b"),
          new Step(
              "SELECT a, in_a AS b, in_b AS v, 'p' AS s FROM counted(ON $1 PARTITION BY a PRUNE WHEN EMPTY ON $2 PARTITION BY b)",
              "SELECT a, sum(n)::BIGINT AS b, sum(1 - n)::BIGINT AS v, 'p' AS s FROM (SELECT a, 1 AS n FROM $1 UNION ALL SELECT b, 0 FROM $2) GROUP BY a HAVING sum(n) > 0"),
          new Step(
              "SELECT b AS a, in_a AS b, in_b AS v, s FROM counted(ON $1 PARTITION BY s, b ON $2 DIMENSION)",
              "SELECT t.b AS a, count(*) AS b, (SELECT count(*) FROM $2) AS v, s FROM $1 t GROUP BY s, t.b"),
          new Step(
              "SELECT a, a AS b, length::BIGINT AS v, 'm' AS s FROM match_path(ON $1 PARTITION BY a ORDER BY "
                  + ORDER
                  + " START_PAGE_CATEGORY(1) END_PAGE_CATEGORY(2) CATEGORY_COLUMN(b) COMPUTE('length'))",
              """
              SELECT a, a AS b, place - lag(place) OVER marks - 1 AS v, 'm' AS s
              FROM (SELECT a, b AS mark, row_number() OVER (PARTITION BY a ORDER BY v, a, b, s) AS place FROM $1) WHERE mark IN (1, 2)
              WINDOW marks AS (PARTITION BY a ORDER BY place) QUALIFY mark = 2 AND lag(mark) OVER marks = 1"""),
          new Step("FROM same(ON $1)", "FROM $1"),
          new Step(
              "FROM spread(ON $1)",
              "SELECT a, b, v - min(v) OVER (PARTITION BY a, b) AS v, s FROM $1"),
          new Step(
              "FROM ranked(ON $1)",
              "SELECT a, b, row_number() OVER (PARTITION BY a ORDER BY v, b, s) AS v, s FROM $1"),
          new Step("FROM thin(ON $1)", "FROM $1 WHERE v % 4 <> 0"),
          new Step("FROM swap(ON $1)", "SELECT t.b AS a, -t.a AS b, v, s FROM $1 t"),
          new Step("FROM matched(ON $1 ON $2)", MATCHED.formatted("$2", "$1")),
          new Step(
              "FROM climb(ON $1 ON $2)",
              MATCHED.formatted("$2", "(" + MATCHED.formatted("$2", "$1") + ")")),
          new Step("FROM shrink(ON $1)", SHRUNK.formatted("")),
          new Step("FROM shrink(ON $1 PARTITION BY s)", SHRUNK.formatted("PARTITION BY s")),
          new Step("FROM settle(ON $1)", "FROM " + ROUND.formatted(ROUND.formatted("$1"))),
          new Step(
              "FROM settle(ON $1 PARTITION BY a)",
              "FROM " + ROUND.formatted(ROUND.formatted("$1"))));

  private static final List<Step> RELATIONAL =
      Stream.of(
              "SELECT t.b AS a, t.a AS b, v, s FROM $1 t",
              "SELECT t.a % 3 AS a, b, v, upper(s) AS s FROM $1 t",
              "FROM $1 WHERE #F",
              "FROM $1 WHERE #F",
              "SELECT a, b, sum(v)::BIGINT % 99 AS v, min(s) AS s FROM $1 GROUP BY a, b",
              "SELECT a, max(b) AS b, count(DISTINCT v) AS v, max(s) AS s FROM $1 GROUP BY a HAVING count(*) > 1",
              "SELECT a, b, count(*) AS v, min(s) AS s FROM $1 GROUP BY ROLLUP (a, b)",
              "SELECT count(a) AS a, min(b) AS b, quantile_disc(v, 0.5) AS v, max(s) AS s FROM $1",
              "SELECT min(a) AS a, count(*) FILTER (b > 1) % 5 AS b, sum(DISTINCT v)::BIGINT % 99 AS v, s FROM $1 GROUP BY s",
              "SELECT a, b, grouping(a, s) + count(v) AS v, s FROM $1 GROUP BY GROUPING SETS ((a, b), (s), (b, s))",
              "SELECT a, first(b ORDER BY v, b) AS b, floor(avg(v))::BIGINT AS v, string_agg(DISTINCT left(s, 1), '' ORDER BY left(s, 1)) AS s FROM $1 GROUP BY a",
              "SELECT DISTINCT * FROM $1",
              "SELECT DISTINCT ON (a, b) * FROM $1 ORDER BY a, b, v, s",
              "FROM $1 ORDER BY " + ORDER + " LIMIT 40 OFFSET 3",
              "SELECT a, b, rank() OVER (PARTITION BY #K ORDER BY v) AS v, s FROM $1",
              "SELECT a, b, dense_rank() OVER (ORDER BY v) AS v, lag(s) OVER (PARTITION BY #K ORDER BY "
                  + ORDER
                  + ") AS s FROM $1",
              "SELECT a, b, sum(v) OVER (PARTITION BY #K ORDER BY v RANGE BETWEEN 3 PRECEDING AND 1 FOLLOWING)::BIGINT % 300 AS v, s FROM $1",
              "SELECT a, b, count(v) OVER (PARTITION BY s) AS v, max(s) OVER (PARTITION BY #K ORDER BY "
                  + ORDER
                  + " ROWS 2 PRECEDING) AS s FROM $1",
              "FROM $1 QUALIFY rank() OVER (PARTITION BY #K ORDER BY v DESC) <= 9",
              "WITH RECURSIVE halved AS (FROM $1 UNION SELECT a, b, v // 16, s FROM halved) FROM halved",
              "FROM $1 UNION ALL FROM $2",
              "SELECT a, b, v FROM $1 UNION ALL BY NAME SELECT s, v, a FROM $2 WHERE #F",
              "FROM $1 EXCEPT FROM $2 WHERE #F",
              "SELECT a, b, v % 4 AS v, s FROM $1 INTERSECT ALL SELECT a, b, v % 4, s FROM $2",
              "FROM $1 UNION SELECT b, a, v, s FROM $2",
              "FROM $1 EXCEPT ALL FROM $2 WHERE #F",
              "FROM $1 INTERSECT FROM $2",
              "SELECT x.a, y.b, x.v, s FROM $1 x #J JOIN (SELECT a, min(b) AS b FROM $2 GROUP BY a) y ON x.a = y.a",
              "SELECT y.a, x.b, x.v, s FROM $1 x #J JOIN (SELECT DISTINCT a FROM $2) y ON x.b = y.a AND x.v > y.a",
              "SELECT y.a, x.a AS b, x.v, s FROM $1 x #J JOIN names y ON x.a IS NOT DISTINCT FROM y.a",
              "SELECT a, b, v, s FROM $1 x #J JOIN (SELECT DISTINCT * FROM $2) y USING (a, b, v, s)",
              "SELECT x.a, y.a AS b, v, s FROM $1 x #J JOIN (FROM names WHERE a < 3) y ON x.b < y.a",
              "SELECT x.a, y.b, x.v, y.s FROM $1 x #J JOIN $3 y ON x.a = y.a AND x.v = y.v AND y.b < 2",
              "SELECT y.a, x.b, y.v, x.s FROM $1 x #J JOIN $3 y ON x.s = y.s AND x.v = y.v",
              "SELECT a, b, v, x.s FROM $3 y #J JOIN $1 x USING (b, a, v)",
              "SELECT x.a, y.b, x.v, y.s FROM $1 x #J JOIN (SELECT DISTINCT s, b % 2 AS b FROM $2) y ON x.s IS NOT DISTINCT FROM y.s",
              "SELECT y.a, x.b, x.v, s FROM $1 x #J JOIN (SELECT DISTINCT a FROM $2) y ON x.v BETWEEN 20 * y.a AND 20 * y.a + 25",
              "SELECT x.a, y.b, x.v, s FROM $1 x CROSS JOIN (SELECT DISTINCT b % 2 AS b FROM $2) y",
              "SELECT x.a, y.b, x.v, x.s FROM $1 x ASOF JOIN (SELECT s, v, max(b) AS b FROM $2 GROUP BY ALL) y ON x.s = y.s AND x.v <= y.v",
              "SELECT x.* FROM $1 x ANTI JOIN $3 y ON x.s = y.s AND x.v = y.v AND x.b < y.b",
              "SELECT x.a, y.n AS b, v, s FROM $1 x CROSS JOIN (SELECT count(*) % 6 AS n FROM $2) y",
              "SELECT x.a, y.b, x.v, s FROM $1 x ASOF LEFT JOIN (SELECT a, v, max(b) AS b FROM $2 GROUP BY ALL) y ON x.a = y.a AND x.v >= y.v",
              "SELECT x.a, y.b, x.v, s FROM $1 x, LATERAL (SELECT max(z.b) AS b FROM $2 z WHERE z.a = x.b) y",
              "SELECT x.* FROM $1 x ANTI JOIN $2 y ON x.a = y.b AND x.v = y.v",
              "SELECT x.* FROM $1 x SEMI JOIN $2 y USING (a, b)",
              "FROM $1 x WHERE EXISTS (FROM $2 y WHERE y.s = x.s AND y.a = x.a + 1)",
              "FROM $1 WHERE a NOT IN (SELECT b FROM $2 WHERE v = 3)",
              "SELECT a, b, coalesce((a IN (SELECT a FROM $2 WHERE v < 2))::BIGINT, 9) AS v, s FROM $1")
          .map(Step::new)
          .toList();

  static RandomQuery of(long seed) {
    var random = new Random(new SplittableRandom(seed).nextLong());
    List<String> names = new ArrayList<>(List.of("q0", "q1"));
    List<Step> steps = new ArrayList<>();
    List<String> stored = RandomTables.NAMES;
    names.forEach(
        name -> steps.add(new Step("FROM " + stored.get(random.nextInt(stored.size())), "FROM t")));
    for (int left = 1 + random.nextInt(5); left > 0; left--) {
      List<Step> kind = random.nextBoolean() ? CALLS : RELATIONAL;
      steps.add(fill(kind.get(random.nextInt(kind.size())), names, random));
      names.add("q" + names.size());
    }
    Step last =
        fill(
            new Step(
                pick(
                    random,
                    "FROM $1",
                    "FROM $1",
                    "FROM $1 WHERE #F",
                    "SELECT b, s FROM $1 WHERE #F",
                    "SELECT count(*) FROM $1",
                    "SELECT a, sum(v) FROM $1 GROUP BY a",
                    "FROM $1 ORDER BY ALL DESC LIMIT 7")),
            names,
            random);
    List<String> own = steps.stream().map(Step::furrow).toList();
    String query =
        switch (random.nextInt(3)) {
          case 0 -> with(own, last.furrow);
          case 1 -> nested(own, last.furrow);
          default -> inProcedure(own, last.furrow);
        };
    return new RandomQuery(
        query,
        with(steps.stream().map(Step::plain).toList(), last.plain)
            .replaceAll("(q\\d) AS \\(", "$1 AS MATERIALIZED ("));
  }

  private static Step fill(Step step, List<String> tables, Random random) {
    Map<String, String> blanks =
        Map.of(
            "$1", tables.get(tables.size() - 1),
            "$2", tables.get(random.nextInt(tables.size())),
            "$3", tables.get(random.nextInt(2)),
            "#K", pick(random, "a", "a", "b", "a, b", "b, a", "s", "a % 2"),
            "#J", pick(random, "INNER", "LEFT", "RIGHT", "FULL"),
            "#F",
                pick(
                    random,
                    "a = 1",
                    "a IN (0, 3)",
                    "a > 1 OR a IS NULL",
                    "b <> 2",
                    "a IS NULL",
                    "v % 5 <> 1",
                    "v BETWEEN 10 AND 19",
                    "s = 'x'",
                    "s >= 'a' AND b < 3",
                    "a = b"));
    UnaryOperator<String> filled =
        text ->
            Pattern.compile("\\$\\d|#\\w")
                .matcher(text)
                .replaceAll(blank -> blanks.get(blank.group()));
    return new Step(filled.apply(step.furrow), filled.apply(step.plain));
  }

  private static String with(List<String> steps, String last) {
    return IntStream.range(0, steps.size())
        .mapToObj(i -> "q%d AS (%s)".formatted(i, steps.get(i)))
        .collect(joining(",\n", "WITH ", "\n" + last));
  }

  private static String nested(List<String> steps, String text) {
    return Pattern.compile("\\bq(\\d)")
        .matcher(text)
        .replaceAll(
            name -> {
              String step = steps.get(Integer.parseInt(name.group(1)));
              return Matcher.quoteReplacement(
                  step.matches("FROM \\w+")
                      ? step.substring("FROM ".length())
                      : "(" + nested(steps, step) + ")");
            });
  }

  private static String inProcedure(List<String> steps, String last) {
    String result = "q" + (steps.size() - 1);
    return "CREATE OR REPLACE PROCEDURE pipeline(IN q0 TABLE, IN q1 TABLE, OUT %s TABLE) AS $$\n%s$$;\n%s"
        .formatted(
            result,
            IntStream.range(2, steps.size())
                .mapToObj(i -> "q%d = %s;\n".formatted(i, steps.get(i)))
                .collect(joining()),
            last.replace(result, nested(steps, "pipeline(ON q0 ON q1)")));
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
