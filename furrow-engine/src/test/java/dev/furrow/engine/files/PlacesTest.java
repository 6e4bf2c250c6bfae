package dev.furrow.engine.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.TestDatabase;
import dev.furrow.engine.session.Options;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A path means the same wherever a table stands, and is no more than a string elsewhere. */
final class PlacesTest extends FilesFixture {
  private static final String SAVED = "Sales;\nk;n\n1;1,5\n;\n2;2,25\n";

  @BeforeEach
  void save() {
    write("sales.csv", SAVED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT sum(sales.n) FROM '@sales.csv'",
        "SELECT sum(s.n) FROM \"@sales.csv\" s",
        "SELECT sum(s.n) FROM s: '@sales.csv'",
        "SELECT sum(b) FROM '@sales.csv' AS s(a, b)",
        "SELECT sum(n) FROM '@sa*.csv'",
        "SELECT sum(read_file.n) FROM read_file(['@sal' || 'es.csv'])",
        "SELECT sum(n) FROM range(1), '@sales.csv'",
        "SELECT sum(a.n) FROM ('@sales.csv' a JOIN '@sales.csv' b USING (k))",
        "SELECT sum(a.n) FROM range(3) r JOIN '@sales.csv' a ON k = range, '@sales.csv' b WHERE b.k = 1",
        "WITH w AS (TABLE '@sales.csv') SELECT sum(n) FROM w",
        "SELECT \"1\" + \"2\" FROM (PIVOT '@sales.csv' ON k USING sum(n))",
        "SELECT \"1\" + \"2\" FROM (PIVOT_WIDER '@sales.csv' ON k USING sum(n))",
        "SELECT sum(value) FROM (PIVOT_LONGER '@sales.csv' ON n)",
        "SELECT min::DOUBLE + max::DOUBLE FROM (SUMMARIZE '@sales.csv') WHERE column_name = 'n'",
        "SET VARIABLE v = (SELECT sum(n) FROM '@sales.csv'); SELECT getvariable('v')",
        "CREATE OR REPLACE TABLE t AS FROM '@sales.csv' LIMIT 0; INSERT INTO t FROM '@sales.csv'; SELECT sum(n) FROM t",
        "CREATE OR REPLACE TABLE t AS FROM (VALUES (1.5), (3.75)) v(n); DELETE FROM t USING '@sales.csv' s WHERE s.n = t.n; FROM t",
        "CREATE OR REPLACE TABLE l CLUSTERED BY (k) INTO 2 BUCKETS AS FROM '@sales.csv'; SELECT sum(n) FROM l",
        "COPY '@sales.csv' TO '@a.parquet'; COPY (FROM '@sales.csv') TO '@b.parquet'; SELECT sum(n) / 2 FROM '@*.parquet'",
        "SELECT sum(n) FROM sessionize(ON '@sales.csv' PARTITION BY sales.k ORDER BY n TIMEOUT(1))",
        "SELECT sum(n) FROM sessionize(ON read_file('@sales.csv', decimal := ',') AS s PARTITION BY s.k ORDER BY n TIMEOUT((SELECT max(n) FROM '@sales.csv')))",
        "SELECT sum(s.n) FROM sessionize(ON range(3) PARTITION BY range < (SELECT max(n) FROM '@sales.csv') ORDER BY range TIMEOUT(1)) JOIN '@sales.csv' s ON k = range",
        "CREATE OR REPLACE PROCEDURE p(IN t TABLE, IN x VARCHAR, OUT o TABLE) LANGUAGE SQL AS $$ o = SELECT sum(n) FROM t WHERE $x LIKE '%.csv'; $$; CALL p('@sales.csv', '@sales.csv', result); FROM result",
        "CREATE OR REPLACE PROCEDURE q(IN x VARCHAR, OUT o TABLE) LANGUAGE SQL AS $$ o = SELECT sum(a.n) FROM '@sales.csv' a JOIN read_file($x) USING (k); $$; CALL q('@sales.csv', result); FROM result",
        "CREATE OR REPLACE MACRO m(path) AS TABLE FROM read_file(path); SELECT sum(n) FROM m('@sales.csv')",
        "PREPARE total AS SELECT sum(n) FROM '@sales.csv' WHERE k > $1; SELECT 1 LIMIT 0; EXECUTE total(0)",
        "SET file_search_path = '@'; CREATE OR REPLACE VIEW v AS FROM sales.csv; SELECT sum(sales.n) FROM sales.csv JOIN v USING (k); RESET file_search_path",
      })
  void aPathIsReadAlike(String sql) {
    assertThat(run(sql)).containsExactly("3.75");
  }

  @Test
  void aStringElsewhereStaysAString() {
    assertThat(
            run(
                """
                SELECT 'a', '@sales.csv', 'b' IS DISTINCT FROM '@sales.csv', trim('x' FROM '@sales.csv')
                FROM (VALUES ('a', '@sales.csv')) v(a, b) JOIN range(1) ON '@sales.csv' = b ORDER BY 1, '@sales.csv' || a"""))
        .containsExactly("a|@sales.csv|true|@sales.csv");
    assertThat(warnings()).isEmpty();
  }

  @Test
  void duckDbsOwnReaderAndTablesOfTheSameNameComeFirst() {
    write("own.csv", "a;b\n1,5;x\n");
    assertThat(run("FROM read_csv('@own.csv', delim = ';')")).containsExactly("1,5|x");
    assertThat(run("WITH \"@own.csv\" AS (SELECT 7) FROM \"@own.csv\"")).containsExactly("7");
    assertThat(run("CREATE TABLE \"@own.csv\" AS SELECT 8; FROM '@own.csv'")).containsExactly("8");
  }

  @Test
  void plansAndErrorsShowWhatWasWritten() {
    assertThat(run("DESCRIBE '@sales.csv'").get(1)).startsWith("n|DOUBLE");
    assertThat(
            run("EXPLAIN FROM sessionize(ON '@sales.csv' PARTITION BY k ORDER BY n TIMEOUT(1))")
                .get(0))
        .contains("FROM '@sales.csv'")
        .doesNotContain("read_csv");
    assertThat(warnings().lines()).hasSize(1);
    assertThat(error("FROM '@sales.csv' WHERE\n  nope")).contains("line 2, column 3");
    assertThat(error("FROM '@none.xlsx'")).contains("No files found", "@none.xlsx");
  }

  @Test
  void aViewKeepsThePathAndFollowsTheFile() {
    Options stored = Options.defaults().withDatabase(folder.resolve("db"));
    try (var first = new TestDatabase(stored)) {
      first.run(
          filled(
              """
              CREATE VIEW plain AS FROM '@sales.csv';
              CREATE VIEW called AS FROM sessionize(ON '@sales.csv' PARTITION BY k ORDER BY n TIMEOUT(1))"""));
    }
    write("sales.csv", SAVED + "3;1.000,5\n");
    try (var later = new TestDatabase(stored)) {
      assertThat(later.run("SELECT sum(n) FROM plain; SELECT sum(n) FROM called"))
          .containsExactly("1004.25", "1004.25");
      assertThat(later.warnings).hasSize(2);
      assertThat(later.run("SELECT sql FROM duckdb_views() WHERE NOT internal"))
          .allMatch(sql -> sql.contains(filled("@sales.csv")) && !sql.contains("copies"));
      write("sales.csv", SAVED + "3;1;1\n");
      assertThat(later.error("FROM plain")).startsWith(filled("@sales.csv, line 6: the row"));
    }
  }

  @Test
  void aPatternJoinsFilesThatWereSavedInDifferentWays() {
    write("m/1.csv", "k,n,day\n1,1.234,2/13/2024\n");
    write("m/2.csv", "k,n,day\n2,2,13/02/2024\n");
    write("m/3.csv", "");
    write("m/4.csv", "N;k;day\n2,5;3;\n");
    assertThat(table("'@m/*.csv'"))
        .isEqualTo(
            "k BIGINT, n DOUBLE, day DATE: 1|1.234|2024-02-13 / 2|2.0|2024-02-13 / 3|2.5|NULL");
    assertThat(warnings()).isEmpty();
    write("m/5.csv", "k,more\n4,x\n");
    assertThat(run("SELECT count(*), count(more) FROM '@m/*.csv'")).containsExactly("4|1");
    assertThat(warnings()).contains("@m/5.csv, line 1: the columns 'k, more'");
  }

  @Test
  void hiddenColumnsAndFoldersNameTheOriginals() {
    write("h/year=2023/a.csv", "k,n\n1,1\n");
    write("h/year=2024/a.csv", "k,n\n2,1.5\n,\n");
    assertThat(run("SELECT filename, year + 1, n FROM '@h/*/a.csv'"))
        .isEqualTo(List.of("@h/year=2023/a.csv|2024|1.0", "@h/year=2024/a.csv|2025|1.5"));
    write("clean.csv", "k,n\n1,2\n");
    assertThat(run("SELECT *, filename FROM '@clean.csv'")).containsExactly("1|2|@clean.csv");
  }
}
