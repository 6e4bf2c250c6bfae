package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Laid-out tables against DuckDB on Parquet files that are sorted by the same columns. */
record LayoutSuite(Bench bench) {
  private static final String SELECTION =
      "SELECT count(*), sum(pageRank), max(pageURL) FROM (SELECT pageURL, pageRank FROM $rankings WHERE pageRank > 10)";
  static final String JOIN =
      """
      SELECT sourceIP, sum(pageRank), count(*), sum(adRevenue) AS revenue FROM $rankings JOIN $visits ON pageURL = destURL
      WHERE visitDate BETWEEN '2000-01-15' AND '2000-01-22' GROUP BY sourceIP ORDER BY revenue DESC, sourceIP LIMIT 1""";
  private static final String AGGREGATION =
      "SELECT count(*), max(revenue) FROM (SELECT sum(adRevenue) AS revenue FROM $visits GROUP BY %s)";
  private static final String INLINKS =
      "SELECT count(*), max(n) FROM (SELECT count(*) AS n FROM %s WHERE token LIKE 'http://%%' GROUP BY token)";

  /** The columns that the join reads. */
  static final List<String> JOINED =
      List.of(
          "SELECT pageURL, pageRank FROM $rankings",
          "SELECT sourceIP, destURL, visitDate, adRevenue FROM $visits");

  private record Layout(String table, Path source, String key, String order) {
    Path sorted() {
      return source.resolveSibling("sorted-" + table + ".parquet");
    }

    String byFurrow() {
      return "CREATE OR REPLACE TABLE %s CLUSTERED BY (%s) SORTED BY (%s) AS FROM %s;"
          .formatted(table, key, order, literal(source));
    }

    String byDuckDb() {
      return "COPY (FROM %s ORDER BY %s) TO %s"
          .formatted(literal(source), order, literal(sorted()));
    }
  }

  void clicks() throws SQLException, IOException {
    var clicks = new Layout("clicks", bench.uniformClicks(), "user_id", "user_id, ts");
    load("Load clicks, by user_id and sorted by user_id, ts", List.of(clicks));
    for (Workload workload : Workload.BOTH) {
      bench
          .race(workload.name() + ", laid out", workload.furrow("clicks"))
          .againstFastest(
              workload.duckDb("DuckDB, sorted file", clicks.sorted(), bench.duckDb()::asked))
          .floor(bench.floor(workload.columns(clicks.sorted())))
          .run();
    }
    Files.delete(clicks.sorted());
  }

  /** The tasks of the Hadoop++ paper. */
  void web() throws SQLException, IOException {
    List<Layout> tables =
        List.of(
            layout(WebData.VISITS, "destURL", "visitDate"),
            layout(WebData.RANKINGS, "pageURL", "pageRank"),
            layout(WebData.DOCUMENTS, "url", "url"));
    load("Load visits, rankings and documents", tables);
    var web = new WebTasks(bench, files(tables, Layout::source), files(tables, Layout::sorted));
    web.compare("Selection", SELECTION, SELECTION, JOINED.subList(0, 1));
    web.compare("Join, with no index", JOIN, JOIN, JOINED);
    bench
        .race(
            Entrant.once(
                "Create an index on rankings (pageURL, pageRank)",
                bench.furrow().asked("CREATE INDEX by_url ON rankings (pageURL, pageRank)")))
        .floor(web.floor(JOINED.subList(0, 1)))
        .run();
    web.compare("Join, with that index", JOIN, JOIN, JOINED);
    for (String key : List.of("sourceIP", "sourceIP[:7]")) {
      String sql = AGGREGATION.formatted(key);
      web.compare(
          "Aggregation by `" + key + "`",
          sql,
          sql,
          List.of("SELECT sourceIP, adRevenue FROM $visits"));
    }
    web.compare(
        "UDF aggregation by `tokenizer`",
        INLINKS.formatted("tokenizer(ON $documents COLUMNS('contents'))"),
        INLINKS.formatted("(SELECT unnest(string_split(contents, ' ')) AS token FROM $documents)"),
        List.of("SELECT contents FROM $documents"));
    for (Layout table : tables) {
      Files.delete(table.sorted());
    }
  }

  private Layout layout(WebData table, String key, String order) throws SQLException, IOException {
    Path file = table.file(bench.duckDb(), bench.rows(), bench.data());
    return new Layout(table.name().toLowerCase(Locale.ROOT), file, key, order);
  }

  private static Map<String, Path> files(List<Layout> tables, Function<Layout, Path> file) {
    return tables.stream().collect(Collectors.toMap(Layout::table, file));
  }

  private void load(String work, List<Layout> tables) throws SQLException, IOException {
    String counts =
        tables.stream()
            .map(each -> "(SELECT count(*) FROM $" + each.table + ")")
            .collect(Collectors.joining(", ", "SELECT ", ""));
    String own = tables.stream().map(Layout::byFurrow).collect(Collectors.joining());
    Runner copies =
        () -> {
          for (Layout table : tables) {
            bench.duckDb().run(table.byDuckDb());
          }
          return bench.duckDb().run(onFiles(counts, files(tables, Layout::sorted)));
        };
    bench
        .race(Entrant.byLength(work, bench.furrow().asked(own + counts.replace("$", ""))))
        .against("DuckDB, a sorted COPY", copies)
        .floor(
            Floor.of(
                bench.duckDb(),
                tables.stream().map(each -> "FROM " + literal(each.source)).toList()))
        .run();
  }

  /** Puts a file in the place of each {@code $table}. */
  static String onFiles(String sql, Map<String, Path> files) {
    return Pattern.compile("\\$(\\w+)")
        .matcher(sql)
        .replaceAll(
            name -> Matcher.quoteReplacement(literal(requireNonNull(files.get(name.group(1))))));
  }

  /** The layout does not help every task, so DuckDB has the better of both files. */
  private record WebTasks(Bench bench, Map<String, Path> unsorted, Map<String, Path> sorted) {
    void compare(String task, String own, String plain, List<String> columns)
        throws SQLException, IOException {
      bench
          .race(task + ", laid out", own.replace("$", ""))
          .againstFastest(
              List.of(
                  Entrant.byLength(
                      "DuckDB, sorted files", bench.duckDb().asked(onFiles(plain, sorted))),
                  Entrant.byLength(
                      "DuckDB, unsorted files", bench.duckDb().asked(onFiles(plain, unsorted)))))
          .floor(floor(columns))
          .run();
    }

    Runner floor(List<String> columns) throws SQLException, IOException {
      return Floor.of(
          bench.duckDb(), columns.stream().map(query -> onFiles(query, sorted)).toList());
    }
  }
}
