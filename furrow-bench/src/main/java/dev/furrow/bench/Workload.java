package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One question, as Furrow and as DuckDB ask it. {@code $clicks} stands for the file.
 *
 * @param read the columns that it needs
 * @param forms ways to write it for DuckDB, of which the fastest counts
 */
record Workload(String name, String call, String read, List<Form> forms) {
  record Form(String name, String sql) {
    Entrant entrant(String rival, Path clicks, Function<String, Runner> duckDb) {
      return Entrant.byLength(
          rival + ", " + name, duckDb.apply(sql.replace("$clicks", literal(clicks))));
    }
  }

  private static final String PATHS = "SELECT count(*), coalesce(sum(length), 0) FROM ";

  /** Reads every column, and ties each session number to its row. */
  private static final String SESSIONS =
      "SELECT count(*), sum(session * page_id), sum(category_id), max(user_id), epoch(max(ts))::BIGINT FROM ";

  private static final String PATHS_BY_CALL =
      PATHS
          + """
          match_path(ON $clicks PARTITION BY user_id ORDER BY ts
            START_PAGE_CATEGORY(1) END_PAGE_CATEGORY(2) COMPUTE('length'))""";

  /** Numbers all clicks once, and looks back only among the starts and ends. */
  private static final String PATHS_BY_TWO_WINDOWS =
      PATHS
          + """
          (SELECT place - lag(place) OVER marks - 1 AS length
           FROM (SELECT user_id, category_id,
                   row_number() OVER (PARTITION BY user_id ORDER BY ts) AS place FROM $clicks)
           WHERE category_id IN (1, 2)
           WINDOW marks AS (PARTITION BY user_id ORDER BY place)
           QUALIFY category_id = 2 AND lag(category_id) OVER marks = 1)""";

  /** Leaves out the users who lack a start or an end, which pays where users have few clicks. */
  static final String CANDIDATES =
      """
      FROM $clicks WHERE user_id IN (
        SELECT user_id FROM $clicks WHERE category_id IN (1, 2)
        GROUP BY user_id HAVING min(category_id) < max(category_id))""";

  static final Form PATHS_OF_CANDIDATES =
      new Form(
          "window SQL on candidates", PATHS_BY_TWO_WINDOWS.replace("FROM $clicks", CANDIDATES));

  /** The way of the SQL/MapReduce paper: pair starts with ends, then count the clicks between. */
  static final Form PATHS_BY_SELF_JOIN =
      new Form(
          "self-join",
          PATHS
              + """
          (WITH next_end AS (
             SELECT starts.user_id, starts.ts AS began, min(ends.ts) AS ended
             FROM $clicks starts JOIN $clicks ends ON starts.user_id = ends.user_id AND starts.ts < ends.ts
             WHERE starts.category_id = 1 AND ends.category_id = 2 GROUP BY ALL),
           paths AS (SELECT user_id, max(began) AS began, ended FROM next_end GROUP BY ALL)
           SELECT count(*) - 2 AS length
           FROM paths JOIN $clicks clicks ON clicks.user_id = paths.user_id AND ts BETWEEN began AND ended
           GROUP BY paths.user_id, began)""");

  private static final String SESSIONS_BY_WINDOWS =
      SESSIONS
          + """
          (SELECT *, %s OVER (PARTITION BY user_id ORDER BY ts ROWS UNBOUNDED PRECEDING) AS session
           FROM (SELECT *, coalesce(
                   epoch_us(ts) - epoch_us(lag(ts) OVER (PARTITION BY user_id ORDER BY ts)) > 1800000000,
                   false) AS gap FROM $clicks))""";

  static final Workload MATCH_PATH =
      new Workload(
          "match_path",
          PATHS_BY_CALL,
          "user_id, ts, category_id",
          List.of(PATHS_OF_CANDIDATES, new Form("window SQL", PATHS_BY_TWO_WINDOWS)));

  static final Workload SESSIONIZE =
      new Workload(
          "sessionize",
          SESSIONS + "sessionize(ON $clicks PARTITION BY user_id ORDER BY ts TIMEOUT(1800))",
          "user_id, ts, category_id, page_id",
          Stream.of("sum(gap::INTEGER)", "count(CASE WHEN gap THEN 1 END)")
              .map(number -> new Form("window SQL", SESSIONS_BY_WINDOWS.formatted(number)))
              .toList());

  static final List<Workload> BOTH = List.of(MATCH_PATH, SESSIONIZE);

  String furrow(String input) {
    return call.replace("$clicks", input);
  }

  List<Entrant> duckDb(String rival, Path clicks, Function<String, Runner> duckDb) {
    return forms.stream().map(form -> form.entrant(rival, clicks, duckDb)).toList();
  }

  /** A query of the columns that it needs. */
  String columns(Path clicks) {
    return "SELECT " + read + " FROM " + literal(clicks);
  }
}
