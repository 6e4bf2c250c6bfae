package dev.furrow.bench;

import dev.furrow.api.Sql;
import dev.furrow.engine.error.Script;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Lexer;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bench}. */
@Command(
    name = "bench",
    sortOptions = false,
    showDefaultValues = true,
    description =
        "Generates clicks, runs Furrow and plain DuckDB in turn, and checks that they agree.")
public final class Main implements Callable<Integer> {
  @Option(names = "--rows", description = "How many clicks.")
  long rows = 20_000_000;

  @Option(names = "--keys", split = ",", description = "Any of uniform, text, zipf, pairs.")
  List<Clicks> keys = List.of(Clicks.values());

  @Option(names = "--threads", description = "For both.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--runs", description = "Timed runs of each query, at least.")
  int runs = 5;

  @Option(names = "--seconds", description = "Repeat each comparison for at least this long.")
  int leastSeconds = 10;

  @Option(names = "--data", description = "Where to keep the generated files.")
  Path data = Path.of("target", "bench");

  @Option(names = "--generate-only", description = "Write the files, print their paths, and stop.")
  boolean generateOnly;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Print this help.")
  boolean help;

  private final PrintStream out;

  Main(PrintStream out) {
    this.out = out;
  }

  public static void main(String[] arguments) {
    System.exit(run(System.out, arguments));
  }

  static int run(PrintStream out, String... arguments) {
    return new CommandLine(new Main(out))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .execute(arguments);
  }

  @Override
  public Integer call() throws SQLException, IOException {
    if (rows < 1 || runs < 1 || threads < 1) {
      System.err.println("--rows, --runs and --threads must be at least 1");
      return CommandLine.ExitCode.USAGE;
    }
    try (var engine = new Engine(Options.defaults().withThreads(threads));
        Session furrow = engine.connect(out::println);
        var duckDb = new DuckDbPeer(threads, data.resolve("spill"))) {
      if (!generateOnly) {
        out.printf(
            Locale.ROOT,
            "%,d clicks in Parquet, %d threads, warm; medians of %d runs or more%n%n",
            rows,
            threads,
            runs);
        out.println("| Work | Keys | DuckDB's form | DuckDB (s) | Furrow (s) | Ratio |");
        out.println("| --- | --- | --- | --: | --: | --: |");
      }
      for (Clicks clicks : keys) {
        Path file = clicks.file(duckDb, rows, data);
        if (generateOnly) {
          out.println(file);
          continue;
        }
        for (Workload workload : Workload.on(clicks)) {
          compare(workload, clicks, Sql.string(file.toString()), furrow, duckDb);
        }
      }
    }
    return 0;
  }

  private void compare(
      Workload workload, Clicks clicks, String file, Session furrow, DuckDbPeer duckDb)
      throws SQLException {
    List<Race.Runner> runners = new ArrayList<>();
    runners.add(() -> rowsOf(furrow, workload.furrow().replace("$clicks", file)));
    workload
        .peerForms()
        .forEach(form -> runners.add(() -> duckDb.run(form.replace("$clicks", file))));
    List<Double> seconds = new Race(runs, leastSeconds).medians(runners);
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

  private static List<List<@Nullable String>> rowsOf(Session session, String sql) {
    try (Rows rows = session.execute(Lexer.single(new Script("", sql)), new Stop())) {
      return rows.all();
    }
  }
}
