package dev.furrow.bench;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The benchmark's flags. */
@Command(
    name = "bench",
    sortOptions = false,
    showDefaultValues = true,
    description =
        "Generates data, times Furrow and its rivals in turn, checks that they agree, and prints one table.")
final class Flags {
  @Option(names = "--suites", split = ",", description = "Which to run, in this order.")
  List<Suite> suites = List.of(Suite.values());

  @Option(names = "--rows", description = "How many clicks. All other sizes go with it.")
  long rows = 20_000_000;

  @Option(names = "--keys", split = ",", description = "Of the clicks.")
  List<Clicks> keys = List.of(Clicks.values());

  @Option(names = "--peers", split = ",", description = "Rivals beside DuckDB and Spark.")
  List<Peer> peers = List.of(Peer.values());

  @Option(
      names = "--positions",
      description =
          "A file with trip_id, x, y and ts, for the trips' join in place of generated ones.")
  @Nullable Path positions;

  @Option(names = "--styles", split = ",", description = "Of the Python function.")
  List<PythonSuite.Style> styles = List.of(PythonSuite.Style.values());

  @Option(names = "--tasks", split = ",", description = "Against Spark.")
  List<String> tasks = List.of("match_path", "sessionize", "TPC-H", "join");

  @Option(names = "--threads", description = "For all sides; on a cluster, as many executors.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--runs",
      description =
          "Timed runs, at least. A rival of 2 to 10 s gets three fifths of them, and a slower one a fifth.")
  int runs = Effort.USUAL_RUNS;

  @Option(
      names = "--seconds",
      description = "Repeat quick queries for at least this long. With 0, nothing is warmed up.")
  int seconds = 4;

  @Option(names = "--data", description = "Where to keep the generated files.")
  Path data = Path.of("target", "bench");

  @Option(names = "--generate-only", description = "Write the clicks, print their paths, and stop.")
  boolean generateOnly;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Print this help.")
  boolean help;
}
