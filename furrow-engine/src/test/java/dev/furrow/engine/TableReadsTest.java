package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is skipped, and that nothing is which should not be, in tables of many row groups. */
final class TableReadsTest {
  private static final String SCAN =
      "SELECT rows_in, detail FROM furrow_profile() WHERE operator = 'Scan' AND detail LIKE 't:%'";
  private static TestDatabase database;

  @BeforeAll
  static void load() {
    database = new TestDatabase();
    database.run(
        """
        CREATE TABLE plain AS SELECT range AS n, range * 7919 % 600000 AS w, md5(range::VARCHAR) AS s, (range % 3)::INT AS few, if(range % 1000 = 0, NULL, range // 10) AS k FROM range(600000);
        CREATE TABLE t SORTED BY (n) AS FROM plain;
        CREATE INDEX by_w ON t (w); CREATE INDEX by_few ON t (few); CREATE INDEX by_s ON t (s, w); CREATE INDEX by_k ON t (k);
        CREATE TABLE picked SORTED BY (n) AS FROM plain WHERE n % 5000 = 0""");
  }

  @AfterAll
  static void close() {
    database.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "FROM $t WHERE n BETWEEN 40000 AND 40009 | 32768 | rows",
        "FROM $t WHERE n < 5 OR n >= 599990 | 65536 | rows",
        "FROM $t WHERE w = 7919 | 32768 | by the index by_w",
        "FROM $t WHERE w IN (7919, 15838, 23757, 31676, 39595, 47514, 55433, -1) | 32768 | by the index by_w",
        "FROM $t WHERE w = 600001 OR w < 0 | 0 | 0 of 1 files",
        "SELECT s, w FROM $t WHERE s LIKE 'abc%' | 1000 | from the index by_s alone",
        "SELECT k FROM $t WHERE k IS NULL OR k = 59999 | 2000 | from the index by_k alone",
        "SELECT $t.w, picked.n FROM picked LEFT JOIN $t USING (s) | 20000 | from the index by_s alone",
        "SELECT count(*), sum($t.w) FROM picked RIGHT JOIN $t USING (s) | 600000 | 600,000 rows",
        "SELECT count(*) FROM $t WHERE s NOT IN (SELECT s FROM picked) | 600000 | 600,000 rows",
        "SELECT sum(n) FROM $t WHERE few = 1 | 600000 | 600,000 of 600,000 rows",
        "FROM $t WHERE w IN (7919, 15838) ORDER BY s LIMIT 1 | 32768 | by the index by_w",
        "FROM $t LIMIT 5 OFFSET 40000 | 65536 | rows"
      })
  void readsLittleAndGivesTheSame(String query, long mostRows, String ending) {
    assertThat(database.difference(query.replace("$t", "t"), query.replace("$t", "plain")))
        .isEmpty();
    String[] scan =
        database
            .run("CREATE OR REPLACE TEMP TABLE result AS " + query.replace("$t", "t") + ";" + SCAN)
            .stream()
            .reduce((first, last) -> last)
            .orElseThrow()
            .split("\t", -1);
    assertThat(Long.parseLong(scan[0])).isLessThanOrEqualTo(mostRows);
    assertThat(scan[1]).contains(ending);
  }

  /** Dictionaries of each width, plain pages, and NULLs in runs of each length. */
  @Test
  void callsGetEveryEncodingAsDuckDbReadsIt() {
    database.run(
        """
      CREATE TABLE forms CLUSTERED BY (k) INTO 2 BUCKETS AS SELECT n % 7 AS k, n, 5::TINYINT AS same, NULL::BIGINT AS none,
        (hash(n) % 300)::INT AS few, if(hash(n) % 3 = 0, NULL, hash(n) % 5000 * -1.5::DOUBLE) AS more, if(n // 900 % 2 = 0, s, NULL) AS s,
        repeat('é', few * (n % 5)) AS words, encode(s[:2]) AS bytes, nullif(DATE '1960-01-01' + w::INT, '1960-01-01') AS day
      FROM plain WHERE n < 150000""");
    assertThat(
            database.difference(
                "SELECT * EXCLUDE (session) FROM sessionize(ON forms PARTITION BY k ORDER BY n TIMECOLUMN(n) TIMEOUT(1))",
                "FROM forms"))
        .isEmpty();
  }

  /** Differences of every width, also those that overflow. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 257, 258, 2049, 2050, 70_000})
  void callsGetWideNumbersAndTextUnchanged(int rows) {
    database.run(
        """
        CREATE OR REPLACE TABLE given AS SELECT n, (hash(n)::HUGEINT - 9223372036854775808)::BIGINT >> (n // 500 %% 64) AS longs,
          (longs >> if(n < 60000, 33, 32))::INT AS ints, if(n %% 2 = 0, -9223372036854775808 + n, 9223372036854775807 - n) AS ends,
          (hash(n) >> 32)::UINTEGER AS unsigned, if(n %% 11 = 5, NULL, longs / 7) AS doubles, make_timestamp(longs >> 9) AS moments,
          if(n %% 13 = 7, NULL, (s || s)[:n %% 40]) AS s FROM plain WHERE n < %s;
        CREATE OR REPLACE TABLE wide SORTED BY (n) AS FROM given"""
            .formatted(rows));
    String call =
        "SELECT * EXCLUDE (session) FROM sessionize(ON %s PARTITION BY n ORDER BY n TIMECOLUMN(ints) TIMEOUT(1))";
    assertThat(database.difference("FROM wide", "FROM given")).isEmpty();
    assertThat(database.difference(call.formatted("given"), "FROM given")).isEmpty();
    assertThat(database.difference(call.formatted("wide"), "FROM given")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SORTED BY (k DESC, n)",
        "CLUSTERED BY (k) SORTED BY (k, n) INTO 1 BUCKETS",
        "CLUSTERED BY (k) INTO 1 BUCKETS"
      })
  void oneLargeBucketIsShared(String layout) {
    database.run(
        "CREATE OR REPLACE TABLE large %s AS SELECT k, n FROM plain WHERE n %% 2 = 0; INSERT INTO large SELECT k, n FROM plain WHERE n %% 2 = 1"
            .formatted(layout));
    String whole =
        "SELECT count(*), sum(session * n) FROM sessionize(ON %s PARTITION BY k ORDER BY n TIMEOUT(1))";
    assertThat(database.run(whole.formatted("large")))
        .isEqualTo(database.run(whole.formatted("plain")));
    String query =
        "SELECT count(*), sum(session * n) FROM sessionize(ON (FROM %s WHERE n %% 4 <> 0 OR k IS NULL) PARTITION BY k ORDER BY n TIMEOUT(1))";
    assertThat(database.run(query.formatted("plain")))
        .isEqualTo(database.run(query.formatted("large")));
    assertThat(
            database.run(
                "SELECT count_if(operator = 'Repartition'), max(executions) FILTER (operator = 'Sql') FROM furrow_profile()"))
        .containsExactly("0\t3");
  }
}
