package dev.furrow.bench;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** Spark SQL and Dataset code, on the executors that Furrow's tasks have. */
final class SparkPeer implements Answerer {
  private static final String MICROS = "unix_micros(CAST(ts AS TIMESTAMP))";

  static final String PATHS =
      """
      SELECT count(*), sum(length) FROM (
        SELECT category_id, lag(category_id) OVER marks AS before, place - lag(place) OVER marks - 1 AS length
        FROM (SELECT user_id, category_id, row_number() OVER (PARTITION BY user_id ORDER BY ts) AS place FROM clicks)
        WHERE category_id IN (1, 2) WINDOW marks AS (PARTITION BY user_id ORDER BY place))
      WHERE category_id = 2 AND before = 1""";

  static final String SESSIONS =
      """
      SELECT count(*), sum(session * page_id), sum(category_id), max(user_id), max(time) DIV 1000000 FROM (
        SELECT *, sum(gap) OVER (PARTITION BY user_id ORDER BY time ROWS UNBOUNDED PRECEDING) AS session FROM (
          SELECT *, if(time - lag(time) OVER (PARTITION BY user_id ORDER BY time) > 1800000000, 1, 0) AS gap
          FROM (SELECT user_id, page_id, category_id, %s AS time FROM clicks)))"""
          .formatted(MICROS);

  private final SparkSession session;

  /** Takes the Spark that is running. */
  SparkPeer(int slots) {
    this.session =
        SparkSession.builder()
            .config("spark.sql.shuffle.partitions", 4L * slots)
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.autoBroadcastJoinThreshold", "64m")
            .getOrCreate();
  }

  void name(String table, Path file) {
    session.read().parquet(file.toAbsolutePath().toString()).createOrReplaceTempView(table);
  }

  @Override
  public List<List<@Nullable String>> run(String sql) {
    return session.sql(sql).collectAsList().stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .<@Nullable String>mapToObj(i -> row.isNullAt(i) ? null : row.get(i).toString())
                    .toList())
        .toList();
  }

  /**
   * Each partition gives its totals as a line of numbers, which costs less than a row for each path
   * or click.
   */
  private List<long[]> totals(MapPartitionsFunction<Row, String> fold, String... columns) {
    Dataset<Row> sorted =
        session
            .table("clicks")
            .selectExpr(columns)
            .repartition(functions.col("user_id"))
            .sortWithinPartitions("user_id", "time");
    return sorted.mapPartitions(fold, Encoders.STRING()).collectAsList().stream()
        .map(line -> Stream.of(line.split(" ", -1)).mapToLong(Long::parseLong).toArray())
        .toList();
  }

  List<List<@Nullable String>> pathsByCode() {
    List<long[]> parts = totals(SparkPeer::paths, "user_id", MICROS + " AS time", "category_id");
    return List.of(List.of(sum(parts, 0), sum(parts, 1)));
  }

  List<List<@Nullable String>> sessionsByCode() {
    List<long[]> parts =
        totals(SparkPeer::sessions, "user_id", MICROS + " AS time", "category_id", "page_id");
    return List.of(
        List.of(sum(parts, 0), sum(parts, 1), sum(parts, 2), max(parts, 3), max(parts, 4)));
  }

  private static Iterator<String> paths(Iterator<Row> rows) {
    long count = 0;
    long lengths = 0;
    long user = -1;
    for (long length = -1; rows.hasNext(); ) {
      Row row = rows.next();
      length = row.getLong(0) == user ? length : -1;
      user = row.getLong(0);
      int category = row.getInt(2);
      if (category == 2 && length >= 0) {
        count++;
        lengths += length;
      }
      length = category == 1 ? 0 : category == 2 || length < 0 ? -1 : length + 1;
    }
    return List.of(count + " " + lengths).iterator();
  }

  private static Iterator<String> sessions(Iterator<Row> rows) {
    long[] totals = new long[5];
    long user = -1;
    long before = 0;
    for (long session = 0; rows.hasNext(); ) {
      Row row = rows.next();
      long time = row.getLong(1);
      session = row.getLong(0) != user ? 0 : time - before > 1_800_000_000 ? session + 1 : session;
      user = row.getLong(0);
      before = time;
      totals[0]++;
      totals[1] += session * row.getInt(3);
      totals[2] += row.getInt(2);
      totals[3] = Math.max(totals[3], user);
      totals[4] = Math.max(totals[4], time / 1_000_000);
    }
    return List.of(LongStream.of(totals).mapToObj(String::valueOf).collect(Collectors.joining(" ")))
        .iterator();
  }

  private static String sum(List<long[]> parts, int total) {
    return String.valueOf(parts.stream().mapToLong(part -> part[total]).sum());
  }

  private static String max(List<long[]> parts, int total) {
    return String.valueOf(parts.stream().mapToLong(part -> part[total]).max().orElse(0));
  }
}
