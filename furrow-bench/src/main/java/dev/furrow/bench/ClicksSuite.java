package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The library's functions against DuckDB's own SQL, Polars and pandas, from the same file. */
record ClicksSuite(Bench bench) {
  private static final String NO_CALL =
      "SELECT category_id, count(*), epoch(max(ts))::BIGINT, sum(page_id) FROM %s GROUP BY 1 ORDER BY 1";

  void run() throws SQLException, IOException {
    boolean hasPolars = bench.has(Peer.POLARS);
    boolean hasPandas = bench.has(Peer.PANDAS);
    for (Clicks keys : bench.flags().keys) {
      Path file = bench.clicks(keys, bench.rows());
      for (Workload workload : Workload.BOTH) {
        try (LineProcess polars = bench.python("polars_peer.py");
            LineProcess pandas = bench.python("pandas_peer.py")) {
          Race race =
              bench.race(workload.name() + ", " + keys + " keys", workload.furrow(literal(file)));
          addDuckDb(race, workload, keys, file);
          if (hasPolars) {
            race.againstFastest(
                PolarsForms.of("Polars", workload, keys, file, polars.ready()::asked));
          }
          if (hasPandas && keys == Clicks.UNIFORM) {
            race.against("pandas, vectorised", pandas.ready().asked(workload.name() + " " + file));
          }
          race.floor(bench.floor(workload.columns(file))).run();
        }
      }
      if (keys == Clicks.PAIRS) {
        onCandidates(file);
      } else if (keys == Clicks.UNIFORM) {
        withNoCall(file);
      }
    }
  }

  private void addDuckDb(Race race, Workload workload, Clicks keys, Path file) {
    List<Entrant> forms = new ArrayList<>(workload.duckDb("DuckDB", file, bench.duckDb()::asked));
    boolean isPaths = workload.equals(Workload.MATCH_PATH);
    if (isPaths && keys == Clicks.UNIFORM) {
      // Not on the other keys: it is quadratic in the size of a group.
      forms.add(Workload.PATHS_BY_SELF_JOIN.entrant("DuckDB", file, bench.duckDb()::asked));
    }
    if (isPaths && keys == Clicks.PAIRS) {
      // The best form sorts next to nothing here, so the plain one has a row too.
      forms.forEach(race::against);
    } else {
      race.againstFastest(forms);
    }
  }

  private void onCandidates(Path file) throws SQLException, IOException {
    String candidates = "(" + Workload.CANDIDATES.replace("$clicks", literal(file)) + ")";
    bench
        .race("match_path on candidates, pairs keys", Workload.MATCH_PATH.furrow(candidates))
        .against(Workload.PATHS_OF_CANDIDATES.entrant("DuckDB", file, bench.duckDb()::asked))
        .floor(bench.floor(Workload.MATCH_PATH.columns(file)))
        .run();
  }

  private void withNoCall(Path file) throws SQLException, IOException {
    String sql = NO_CALL.formatted(literal(file));
    bench
        .race("An aggregate with no call", sql)
        .against("DuckDB, the same SQL", bench.duckDb().asked(sql))
        .floor(bench.floor("SELECT category_id, ts, page_id FROM " + literal(file)))
        .run();
  }
}
