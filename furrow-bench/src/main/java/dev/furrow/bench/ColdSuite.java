package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.function.Function;

/** What a user of the command line waits for: every run is a new process, from start to exit. */
record ColdSuite(Bench bench) {
  void run() throws SQLException, IOException {
    Checkout checkout = Checkout.find();
    Function<String, Runner> furrow = sql -> checkout.furrow(bench.threads(), "-c", sql);
    Path file = bench.uniformClicks().toAbsolutePath();
    boolean hasPolars = bench.has(Peer.POLARS);
    try (LineProcess python = bench.python("duckdb_peer.py");
        LineProcess polars = bench.python("polars_peer.py")) {
      boolean inPython = hasSameDuckDb(python);
      Function<String, Runner> duckDb = inPython ? python::askedCold : furrow;
      String rival = inPython ? "DuckDB in a new Python" : "DuckDB in a new `./furrow`";
      for (Workload workload : Workload.BOTH) {
        String work = workload.name() + " in a new `./furrow`";
        Race race =
            bench
                .race(Entrant.thorough(work, furrow.apply(workload.furrow(literal(file)))))
                .againstFastest(workload.duckDb(rival, file, duckDb));
        if (hasPolars) {
          race.againstFastest(
              PolarsForms.of(
                  "Polars in a new Python", workload, Clicks.UNIFORM, file, polars::askedCold));
        }
        race.floor(duckDb.apply(Floor.scan(bench.duckDb(), workload.columns(file)))).run();
      }
      String example =
          "FROM read_csv(%s)".formatted(literal(checkout.root().resolve("examples/clicks.csv")));
      bench
          .race(
              Entrant.thorough(
                  "`./furrow -f examples/sessions.sql`",
                  checkout.furrow(bench.threads(), "-f", "examples/sessions.sql")))
          .floor(duckDb.apply(Floor.scan(bench.duckDb(), example)))
          .run();
    }
  }

  private boolean hasSameDuckDb(LineProcess python) throws SQLException, IOException {
    String version = "SELECT version()";
    if (Python.has("duckdb")
        && python.askedCold(version).run().equals(bench.duckDb().run(version))) {
      return true;
    }
    System.err.println("Python lacks Furrow's version of duckdb, so ./furrow runs the plain SQL");
    return false;
  }
}
