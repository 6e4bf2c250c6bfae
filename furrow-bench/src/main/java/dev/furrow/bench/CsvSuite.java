package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;

/** A large CSV file by its bare path, which checks the values that it reads, against read_csv. */
record CsvSuite(Bench bench) {
  private static final int CLICKS_FOR_A_LINE = 4;

  private static final String MIXED =
      """
      range AS id, hash(range) % 100000 AS amount,
      TIMESTAMP '2024-01-01' + to_seconds(range) AS ts, hash(range, 'price') % 10000000 / 1000 AS price,
      'name-' || md5(range::VARCHAR)[:12] AS name, DATE '2020-01-01' + (range % 1500)::INTEGER AS day""";
  private static final String INTEGERS =
      "range AS a, hash(range, 'b') % 1e9::BIGINT AS b, hash(range, 'c') % 1e9::BIGINT AS c, hash(range, 'd') % 1e9::BIGINT AS d";

  void run() throws SQLException, IOException {
    Path mixed = file("mixed", MIXED);
    compare("count(*)", mixed, "count(*)", "1 AS line");
    compare("The sum of one integer column", mixed, "sum(amount)", "amount");
    compare(
        "A sum or maximum of each column",
        mixed,
        "sum(id), sum(amount), epoch(max(ts))::BIGINT, max(price)::VARCHAR, max(name), max(day)::VARCHAR",
        "*");
    compare("The sums of four integer columns", file("integers", INTEGERS), "sum(COLUMNS(*))", "*");
  }

  private Path file(String name, String columns) throws SQLException, IOException {
    long lines = Math.max(1, bench.rows() / CLICKS_FOR_A_LINE);
    return bench
        .duckDb()
        .fileOf(
            "SELECT %s FROM range(%s)".formatted(columns, lines),
            bench.data().resolve("%s-%s.csv".formatted(name, lines)));
  }

  private void compare(String work, Path file, String aggregates, String columns)
      throws SQLException, IOException {
    String plain = " FROM read_csv(" + literal(file) + ")";
    bench
        .race(
            "%s of a CSV file of %s MB, by its bare path"
                .formatted(work, Files.size(file) / 1_000_000),
            "SELECT " + aggregates + " FROM " + literal(file))
        .against("DuckDB, `read_csv`", bench.duckDb().asked("SELECT " + aggregates + plain))
        .floor(bench.floor("SELECT " + columns + plain))
        .run();
  }
}
