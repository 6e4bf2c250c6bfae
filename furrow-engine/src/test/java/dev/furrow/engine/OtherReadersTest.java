package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.engine.session.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.StreamSupport;
import org.apache.hadoop.conf.Configuration;
import org.apache.iceberg.Table;
import org.apache.iceberg.data.IcebergGenerics;
import org.apache.iceberg.data.Record;
import org.apache.iceberg.expressions.Expression;
import org.apache.iceberg.expressions.Expressions;
import org.apache.iceberg.hadoop.HadoopTables;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Readers that know nothing of Furrow get the same rows, and skip files by the layout. */
final class OtherReadersTest {
  private static final String PYTHON =
      """
      import sys
      from pyiceberg.table import StaticTable
      table = StaticTable.from_metadata(sys.argv[1])
      for test in sys.argv[2:]:
          scan = table.scan(row_filter=test)
          rows = scan.to_arrow().to_pylist()
          print(len(list(scan.plan_files())), len(rows), sum(row['n'] + row['wide'] + row['inner']['list'][0] for row in rows))
      """;

  /** With the files that each needs, of 4 * 2 buckets in two runs, and one for a NULL in k. */
  private record Case(String sql, Expression iceberg, int files) {}

  private static final List<Case> CASES =
      List.of(
          new Case("n >= 0", Expressions.greaterThanOrEqual("n", 0L), 17),
          new Case("k = 7", Expressions.equal("k", 7), 4),
          new Case(
              "k = 7 AND s = 's3'",
              Expressions.and(Expressions.equal("k", 7), Expressions.equal("s", "s3")),
              2),
          new Case("n >= 10000", Expressions.greaterThanOrEqual("n", 10_000L), 8),
          new Case("k IS NULL", Expressions.isNull("k"), 1));

  @TempDir static Path scratch;
  private static String metadata;
  private static List<String> expected;

  /** The table has been changed in every way, and its folder moved. */
  @BeforeAll
  static void load() throws IOException {
    String rows =
        "SELECT nullif(range::INT %% 97, if(range = 97, 0, -1)) AS k, 's' || range %% 11 AS s, range AS n, ((hash(range) >> 32)::BIGINT - 2147483648)::INT >> (range < 10000)::INT AS wide, range / 3 AS part, md5(range::VARCHAR) AS word, {list: [range %% 2], map: MAP {1: 1.5}} AS \"inner\", uuid() AS id, now() AS seen, 1::TINYINT AS tiny, 1.25::DECIMAL(30, 2) AS price FROM range(%d, %d)";
    try (var database =
        new TestDatabase(Options.defaults().withDatabase(scratch.resolve("first")))) {
      database.run(
          "CREATE TABLE t CLUSTERED BY (k, s) SORTED BY (n) INTO 8 BUCKETS AS "
              + rows.formatted(0, 10_000));
    }
    Files.move(scratch.resolve("first"), scratch.resolve("second"));
    try (var database =
        new TestDatabase(Options.defaults().withDatabase(scratch.resolve("second")))) {
      database.run(
          "INSERT INTO t "
              + rows.formatted(10_000, 20_000)
              + "; DELETE FROM t WHERE n = 5; UPDATE t SET tiny = 2 WHERE n = 15000");
      metadata = database.run("SELECT metadata_location FROM furrow_tables()").get(0);
      expected =
          CASES.stream()
              .map(
                  each ->
                      each.files
                          + " "
                          + database
                              .run(
                                  "SELECT count(*) || ' ' || sum(n + wide + \"inner\".list[1]) FROM t WHERE "
                                      + each.sql)
                              .get(0))
              .toList();
    }
  }

  @Test
  void icebergsOwnReaderOnHadoop() throws IOException {
    Table table = new HadoopTables(new Configuration()).load(metadata);
    List<String> found = new ArrayList<>();
    for (Case each : CASES) {
      try (var files = table.newScan().filter(each.iceberg).planFiles();
          var rows = IcebergGenerics.read(table).where(each.iceberg).build()) {
        var values =
            StreamSupport.stream(rows.spliterator(), false)
                .mapToLong(
                    row ->
                        (Long) row.getField("n")
                            + (Integer) row.getField("wide")
                            + (Long)
                                ((List<?>) ((Record) row.getField("inner")).getField("list"))
                                    .get(0))
                .summaryStatistics();
        found.add(
            StreamSupport.stream(files.spliterator(), false).count()
                + " "
                + values.getCount()
                + " "
                + values.getSum());
      }
    }
    assertThat(found).isEqualTo(expected);
    assertThat(table.sortOrder().isSorted()).isTrue();
  }

  @Test
  void pyIceberg() throws IOException {
    Languages.needPython();
    var command =
        new ProcessBuilder(System.getenv("FURROW_PYTHON"), "-X", "utf8", "-c", PYTHON, metadata)
            .redirectErrorStream(true);
    CASES.forEach(each -> command.command().add(each.sql));
    assertThat(command.start().inputReader().lines()).containsExactlyElementsOf(expected);
  }
}
