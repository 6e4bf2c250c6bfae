package dev.furrow.bench;

import dev.furrow.api.Sql;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bench}. */
@Command(
    name = "bench",
    sortOptions = false,
    showDefaultValues = true,
    description =
        "Generates data, runs rival forms of each query in turn, and checks that they agree.")
public final class Main implements Callable<Integer> {
  private static final long CLICKS_FOR_A_COMMIT = 80;
  private static final long FEWEST_COMMITS = 120;

  enum Suite {
    CLICKS,
    STUDY,
    OVERHEADS
  }

  @Option(names = "--suites", split = ",", description = "Any of clicks, study, overheads.")
  List<Suite> suites = List.of(Suite.values());

  @Option(
      names = "--rows",
      description = "How many clicks. The case study has a commit for every 80.")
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
        Session session = engine.connect(out::println);
        var duckDb = new DuckDbPeer(threads, data.resolve("spill"))) {
      if (generateOnly) {
        for (Clicks clicks : keys) {
          out.println(clicks.file(duckDb, rows, data));
        }
      } else {
        run(new FurrowRunner(session), duckDb);
      }
    }
    return 0;
  }

  private void run(FurrowRunner furrow, DuckDbPeer duckDb) throws SQLException, IOException {
    var race = new Race(runs, leastSeconds);
    var optimizer = new OptimizerSuite(furrow, race, out);
    out.printf(
        Locale.ROOT,
        "%,d clicks in Parquet, %d threads, warm; medians of %d runs or more%n",
        rows,
        threads,
        runs);
    for (Suite suite : suites) {
      out.println();
      switch (suite) {
        case CLICKS -> {
          var against = new ClicksSuite(furrow, duckDb, race, out);
          against.header();
          for (Clicks clicks : keys) {
            against.run(clicks, file(clicks, duckDb));
          }
        }
        case STUDY -> optimizer.caseStudy(Math.max(FEWEST_COMMITS, rows / CLICKS_FOR_A_COMMIT));
        case OVERHEADS -> optimizer.overheads(file(Clicks.UNIFORM, duckDb));
      }
    }
  }

  private String file(Clicks clicks, DuckDbPeer duckDb) throws SQLException, IOException {
    return Sql.string(clicks.file(duckDb, rows, data).toString());
  }
}
