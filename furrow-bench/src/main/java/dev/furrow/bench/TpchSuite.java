package dev.furrow.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All of TPC-H's queries as one piece of work: on one machine, and through both exchanges. */
record TpchSuite(Bench bench) {
  private static final String IS_OPAQUE =
      "SELECT count_if(detail LIKE 'opaque%') > 0 OR count(*) = 1 FROM furrow_profile()";

  void run() throws SQLException, IOException {
    Map<String, Path> files = Tpch.files(bench.duckDb(), bench.rows(), bench.data());
    List<String> queries = new ArrayList<>();
    List<String> columns = new ArrayList<>();
    for (int number = 1; number <= Tpch.QUERIES; number++) {
      queries.add(Tpch.query(number));
      columns.addAll(Tpch.columns(Tpch.query(number), files));
    }
    try (var cluster = new OnCluster(bench.threads(), Map.of())) {
      bench.furrow().name(files);
      cluster.furrow().name(files);
      Set<String> opaque = new HashSet<>();
      Answerer direct =
          sql -> {
            var rows = cluster.runner("direct", sql).run();
            if (cluster.furrow().value(IS_OPAQUE).equals("true")) {
              opaque.add(sql);
            }
            return rows;
          };
      if (bench.effort().warmsUp()) {
        all(queries, direct).run();
      }
      String work =
          "TPC-H's %s queries at scale factor %s, on %s executors"
              .formatted(Tpch.QUERIES, Tpch.scale(bench.rows()), bench.threads());
      bench
          .race(
              Entrant.byLength(work, all(queries, direct))
                  .noting(() -> opaque.size() + " with an opaque stage"))
          .against("Furrow, one machine", all(queries, bench.furrow()))
          .against("Furrow, `shuffle`", all(queries, sql -> cluster.runner("shuffle", sql).run()))
          .floor(Floor.of(bench.duckDb(), columns))
          .run();
    }
  }

  private static Runner all(List<String> queries, Answerer furrow) {
    return () -> {
      List<List<@Nullable String>> rows = new ArrayList<>();
      for (String query : queries) {
        rows.addAll(furrow.run(query));
      }
      return rows;
    };
  }
}
