package dev.furrow.bench;

import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.sql.SQLException;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine;

/** {@code bench}. */
public final class Main {
  private static final int FAILED = 1;
  private static final int WRONG_CALL = 2;

  private Main() {}

  public static void main(String[] arguments) throws SQLException, IOException {
    System.exit(run(System.out, arguments));
  }

  static int run(PrintStream out, String... arguments) throws SQLException, IOException {
    var flags = new Flags();
    var parser = new CommandLine(flags).setCaseInsensitiveEnumValuesAllowed(true);
    try {
      parser.parseArgs(arguments);
    } catch (CommandLine.ParameterException e) {
      System.err.println(e.getMessage());
      return WRONG_CALL;
    }
    if (flags.help) {
      parser.usage(out);
      return 0;
    }
    if (flags.rows < 1 || flags.runs < 1 || flags.threads < 1) {
      System.err.println("--rows, --runs and --threads must be at least 1");
      return WRONG_CALL;
    }
    Files.createDirectories(flags.data);
    if (flags.generateOnly) {
      try (DuckDbPeer duckDb = duckDb(flags)) {
        for (Clicks keys : flags.keys) {
          out.println(keys.file(duckDb, flags.rows, flags.data));
        }
      }
      return 0;
    }
    var table = new Table(out);
    table.header();
    int status = 0;
    for (Suite suite : flags.suites) {
      status = succeeds(suite, flags, table) ? status : FAILED;
    }
    return status;
  }

  private static boolean succeeds(Suite suite, Flags flags, Table table) {
    long start = System.nanoTime();
    try (var engine = new Engine(Options.defaults().withThreads(flags.threads));
        Session session = engine.connect(FurrowRunner::warn);
        DuckDbPeer duckDb = duckDb(flags)) {
      suite.run(new Bench(flags, new FurrowRunner(session), duckDb, table));
    } catch (Exception | OutOfMemoryError e) {
      System.err.print("The suite " + suite + " has failed: ");
      e.printStackTrace(System.err);
      return false;
    }
    long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
    System.err.println("The suite " + suite + " took " + seconds + " s");
    return true;
  }

  private static DuckDbPeer duckDb(Flags flags) throws SQLException {
    return new DuckDbPeer(flags.threads, flags.data.resolve("spill"));
  }
}
