package dev.furrow.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tasks share a clean file. Only the driver reaches the copy of any other. */
final class BarePathsTest {
  private static final String PIECES =
      "SELECT count(*) FROM furrow_profile() WHERE detail LIKE '%pieces'";

  @Test
  void parquetFileWithNoRowsGivesNone(@TempDir Path folder) {
    String file = "'" + folder.resolve("t.parquet") + "'";
    try (TestDatabase cluster = TestCluster.database()) {
      cluster.run("COPY (SELECT 1 AS a, 2 AS v LIMIT 0) TO " + file);
      String call = "SELECT count(*) FROM numbered(ON " + file + " PARTITION BY a ORDER BY v)";
      assertThat(cluster.run(call)).containsExactly("0");
    }
  }

  @Test
  void tasksShareALargeCleanFileAndReportALateValue(@TempDir Path folder) throws IOException {
    String rows = ("1;2,5;13.02.2024;" + "w".repeat(180) + "\n").repeat(22_000);
    Path file = Files.writeString(folder.resolve("t.csv"), "k;x;day;note\n" + rows + rows);
    String query = "SELECT k, sum(x), max(day) FROM '%s' GROUP BY k;".formatted(file);
    try (TestDatabase cluster = TestCluster.database()) {
      assertThat(cluster.run("SET furrow_small_rows = 0;" + query + PIECES))
          .containsExactly("1\t110000.0\t2024-02-13", "1");
      Files.writeString(
          file,
          "k;x;day;note\n"
              + rows
              + "1;2;;\n".repeat(9)
              + rows.substring(0, 198 * 2000)
              + "1.5;2;;\n"
              + rows);
      assertThat(cluster.error(query)).contains(file + ", line 24011: '1.5' in column k");
    }
  }

  @Test
  void aCopyStaysWithTheDriver(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "Title\nk;x\n1;2,5\n2;1\n");
    try (TestDatabase cluster = TestCluster.database()) {
      cluster.run(
          """
          SET furrow_small_rows = 0;
          CREATE PROCEDURE priced(IN t TABLE, OUT o TABLE) LANGUAGE SQL AS $$ o = SELECT x FROM t JOIN '%s' USING (k); $$"""
              .formatted(file));
      assertThat(cluster.run("SELECT sum(x) FROM '%s';".formatted(file) + PIECES))
          .containsExactly("3.5", "0");
      String call = "SELECT sum(x) FROM priced(ON range(3) AS r(k) PARTITION BY k)";
      assertThat(cluster.run(call)).containsExactly("3.5");
      assertThat(cluster.run("EXPLAIN " + call).get(0)).contains("on the driver, as priced");
    }
  }
}
