package dev.furrow.spark;

import dev.furrow.api.Sql;
import java.nio.file.Path;
import java.util.List;

/**
 * The tables and procedures that a {@link RandomQuery} names. Every column has NULLs and
 * duplicates.
 *
 * @param keys how many values the column a has
 */
record RandomTables(long seed, int rows, int keys) {
  /** All hold the same rows. */
  static final List<String> NAMES =
      List.of("t", "t", "by_a", "by_a_finer", "by_b_and_a", "by_s", "filed");

  private static final int FEWEST_ROWS_THAT_SPILL = 2000;

  /** Their lengths share no factor, so that every pair comes up. */
  private static final List<Integer> ROWS =
      List.of(
          2500, 300, 2000, 5000, 30, 2500, 2000, 300, 9000, 2500, 0, 2000, 300, 2500, 5000, 2000);

  private static final List<Integer> KEYS = List.of(7, 12, 2, 7, 2, 12, 30);

  private static final String PROCEDURES =
      """
      CREATE PROCEDURE spread(IN t TABLE, OUT o TABLE) PARTITION(t(MINPART(NONE), MAXPART(a, b))) ENSURE KEY(o = t)
        AS $$ o = SELECT a, b, v - min(v) OVER (PARTITION BY a, b) AS v, s FROM t; $$;
      CREATE PROCEDURE ranked(IN t TABLE, OUT o TABLE) PARTITION(t(MINPART(a), MAXPART(a))) EXPECTED(t(SORTING(v, b, s))) ENSURE KEY(o = t), SORTING(o(v))
        AS $$ o = SELECT a, b, row_number() OVER () AS v, s FROM t; $$;
      CREATE PROCEDURE thin(IN t TABLE, OUT o TABLE) PARTITION(t(MAXPART(ANY))) ENSURE KEY(o = t), PRESERVE ORDER(o = t), SIZE(o = 0.7 * t)
        AS $$ o = FROM t WHERE v % 4 <> 0; $$;
      CREATE PROCEDURE swap(IN t TABLE, OUT o TABLE) PARTITION(t(MAXPART(a))) EXPECTED(t(GROUPING(a))) ENSURE KEY(o(b) -> t(a))
        AS $$ o = SELECT t.b AS a, -t.a AS b, v, s FROM t; $$;
      CREATE PROCEDURE matched(IN x TABLE, IN y TABLE, OUT o TABLE) PARTITION(x(MAXPART(a, b)), y(MAXPART(a, b))) ENSURE KEY(o = x)
        AS $$ o = SELECT a, b, v + (SELECT count(*) FROM y WHERE y.a = x.a AND y.b = x.b) AS v, s FROM x; $$;
      CREATE PROCEDURE sizes(IN t TABLE, OUT o TABLE) PARTITION(t(MAXPART(a))) ENSURE KEY(o = t)
        AS $$ o = SELECT a, b, (v + count(*) OVER (PARTITION BY a)) % 50 AS v, s FROM t; $$;
      CREATE PROCEDURE settle(IN t TABLE, OUT o TABLE) AS $$
        o = FROM t; turn = SELECT 0 AS n;
        DO
          o = FROM sizes(ON same(ON (FROM o WHERE v % 9 <> 0)));
          turn = SELECT n + 1 AS n FROM turn;
        WHILE (SELECT n < 2 FROM turn);
      $$;
      CREATE PROCEDURE climb(IN t TABLE, IN fixed TABLE, OUT o TABLE) AS $$
        o = FROM t; turn = SELECT 0 AS n;
        DO
          o = FROM matched(ON o ON fixed);
          turn = SELECT n + 1 AS n FROM turn;
        WHILE (SELECT n < 2 FROM turn);
      $$;
      CREATE PROCEDURE shrink(IN t TABLE, OUT o TABLE) AS $$
        o = FROM t;
        DO o = SELECT a, b, v >> 3 AS v, s FROM o; WHILE (SELECT coalesce(max(v), 0) >= 32 FROM o);
      $$;
      """;

  static RandomTables of(long seed) {
    return new RandomTables(
        seed, ROWS.get((int) (seed % ROWS.size())), KEYS.get((int) (seed % KEYS.size())));
  }

  /** Whether its rows pass what tiny memory holds. */
  boolean isLarge() {
    return rows >= FEWEST_ROWS_THAT_SPILL;
  }

  /** Makes what the queries in plain SQL need. */
  String plain() {
    return """
        CREATE TABLE names AS SELECT nullif(2 * range, 16) AS a FROM range(9);
        CREATE TABLE t AS SELECT nullif(hash(n || 'a') %% %d, 2)::BIGINT AS a, nullif(hash(n || 'b') %% 6, 5)::BIGINT AS b,
          nullif(hash(n || 'v') %% 300, 7)::BIGINT AS v, ['', 'x', 'X', 'a text of some length', 'é', NULL][1 + (hash(n || 's') %% 6)::INT] AS s
        FROM (SELECT range || ' of %d' AS n FROM range(%d));
        """
        .formatted(keys + 1, seed, rows);
  }

  String all(Path file) {
    return plain()
        + PROCEDURES
        + """
        COPY t TO %s (ROW_GROUP_SIZE 2048); CREATE VIEW filed AS FROM %1$s;
        CREATE TABLE by_a CLUSTERED BY (a) SORTED BY (a, v) INTO 2 BUCKETS AS FROM t;
        CREATE TABLE by_a_finer CLUSTERED BY (a) SORTED BY (v) INTO 4 BUCKETS AS FROM t WHERE b = 1;
        INSERT INTO by_a_finer FROM t WHERE b IS DISTINCT FROM 1;
        CREATE TABLE by_b_and_a CLUSTERED BY (b, a) SORTED BY (b, a) INTO 3 BUCKETS AS FROM t;
        CREATE TABLE by_s CLUSTERED BY (s) INTO 2 BUCKETS AS FROM t; CREATE INDEX by_v ON by_s (v)"""
            .formatted(Sql.string(file.toString()));
  }
}
