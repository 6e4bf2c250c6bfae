package dev.furrow.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Furrow on Spark against Spark's own SQL and Dataset code, on the same executors. */
record ClusterSuite(Bench bench) {
  private static final int ROWS_FOR_A_WARM_UP_ROW = 10;

  /**
   * @param columns a query for each table that it reads
   */
  private record Task(
      String name, String furrow, List<String> columns, String sparkSql, Optional<Code> code) {}

  private interface Code {
    List<List<@Nullable String>> run(SparkPeer spark);
  }

  void run() throws SQLException, IOException {
    Map<String, Path> files = files(bench.rows());
    List<Task> tasks = tasks(files);
    // A JVM holds one Spark at a time, so one executor cannot be in the same race as several.
    List<Entrant> alone = new ArrayList<>();
    try (var cluster = new OnCluster(1, Map.of())) {
      cluster.furrow().name(files);
      for (Task task : tasks) {
        Runner runner = cluster.runner("direct", task.furrow);
        runner.run();
        alone.add(Entrant.byLength("Furrow, 1 executor, timed apart", runner));
        bench.race(alone.get(alone.size() - 1)).time();
      }
    }
    try (var cluster = new OnCluster(bench.threads(), Map.of())) {
      var spark = new SparkPeer(bench.threads());
      warmUp(spark, tasks);
      cluster.furrow().name(files);
      files.forEach(spark::name);
      for (Task task : tasks) {
        String work = "%s, on %s executors".formatted(task.name, bench.threads());
        bench
            .race(Entrant.thorough(work, cluster.runner("direct", task.furrow)))
            .againstFastest(forms(task, spark))
            .against("Furrow, `shuffle`", cluster.runner("shuffle", task.furrow))
            .against(alone.get(tasks.indexOf(task)))
            .floor(Floor.of(bench.duckDb(), task.columns))
            .run();
      }
    }
  }

  /** On smaller files, since a run at full size may be Spark's only one. */
  private void warmUp(SparkPeer spark, List<Task> tasks) throws SQLException, IOException {
    files(Math.max(1, bench.rows() / ROWS_FOR_A_WARM_UP_ROW)).forEach(spark::name);
    for (Task task : tasks) {
      spark.run(task.sparkSql);
      task.code.ifPresent(code -> code.run(spark));
    }
  }

  private static List<Entrant> forms(Task task, SparkPeer spark) {
    List<Entrant> forms = new ArrayList<>();
    forms.add(Entrant.byLength("Spark, SQL", spark.asked(task.sparkSql)));
    task.code.ifPresent(
        code -> forms.add(Entrant.byLength("Spark, Dataset code", () -> code.run(spark))));
    return forms;
  }

  private Map<String, Path> files(long rows) throws SQLException, IOException {
    Map<String, Path> files = new HashMap<>(Tpch.files(bench.duckDb(), rows, bench.data()));
    files.put("clicks", bench.clicks(Clicks.UNIFORM, rows));
    files.put("visits", WebData.VISITS.file(bench.duckDb(), rows, bench.data()));
    files.put("rankings", WebData.RANKINGS.file(bench.duckDb(), rows, bench.data()));
    return files;
  }

  private List<Task> tasks(Map<String, Path> files) throws SQLException, IOException {
    String twelve = Tpch.query(12);
    String join = LayoutSuite.JOIN.replace("$", "");
    List<String> joined =
        LayoutSuite.JOINED.stream().map(query -> LayoutSuite.onFiles(query, files)).toList();
    return Stream.of(
            onClicks(Workload.MATCH_PATH, SparkPeer.PATHS, SparkPeer::pathsByCode),
            onClicks(Workload.SESSIONIZE, SparkPeer.SESSIONS, SparkPeer::sessionsByCode),
            new Task(
                "TPC-H query 12", twelve, Tpch.columns(twelve, files), twelve, Optional.empty()),
            new Task("The join task of Hadoop++", join, joined, join, Optional.empty()))
        .filter(task -> bench.flags().tasks.stream().anyMatch(task.name::contains))
        .toList();
  }

  private Task onClicks(Workload workload, String sparkSql, Code code)
      throws SQLException, IOException {
    List<String> columns = List.of(workload.columns(bench.uniformClicks()));
    return new Task(
        workload.name(), workload.furrow("clicks"), columns, sparkSql, Optional.of(code));
  }
}
