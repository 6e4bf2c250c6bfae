package dev.furrow.bench;

import java.io.PrintStream;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The library's functions against DuckDB's own SQL. */
record ClicksSuite(FurrowRunner furrow, DuckDbPeer duckDb, Race race, PrintStream out) {
  void header() {
    out.println("| Work | Keys | DuckDB's form | DuckDB (s) | Furrow (s) | Ratio |");
    out.println("| --- | --- | --- | --: | --: | --: |");
  }

  void run(Clicks clicks, String file) throws SQLException {
    for (Workload workload : Workload.on(clicks)) {
      List<Race.Runner> runners = new ArrayList<>();
      runners.add(() -> furrow.run(workload.furrow().replace("$clicks", file)));
      workload
          .peerForms()
          .forEach(form -> runners.add(() -> duckDb.run(form.replace("$clicks", file))));
      List<Double> seconds = race.medians(runners);
      double peer = Collections.min(seconds.subList(1, seconds.size()));
      out.printf(
          Locale.ROOT,
          "| %s | %s | %s | %.3f | %.3f | %.2f |%n",
          workload.name(),
          clicks.label(),
          workload.peerName(),
          peer,
          seconds.get(0),
          peer / seconds.get(0));
    }
  }
}
