package dev.furrow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.duckdb.Preload;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Lexer;
import dev.furrow.engine.session.Version;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import picocli.CommandLine;

/** {@code furrow}. */
public final class Main {
  static final int FAILED = 1;
  static final int WRONG_CALL = 2;

  /** DuckDB's parser and binder recurse on the calling thread. */
  private static final long STACK_BYTES = 256L << 20;

  private Main() {}

  public static void main(String[] arguments) throws InterruptedException {
    Preload.start();
    var errors =
        new PrintWriter(
            new OutputStreamWriter(new FileOutputStream(FileDescriptor.err), UTF_8), true);
    var status = new AtomicInteger(FAILED);
    var console =
        new Console(
            System.in, new FileOutputStream(FileDescriptor.out), errors, Terminals::isTerminal);
    var thread = new Thread(null, () -> status.set(run(arguments, console)), "furrow", STACK_BYTES);
    thread.start();
    thread.join();
    System.exit(status.get());
  }

  /** The standard streams. */
  record Console(
      InputStream in,
      OutputStream out,
      PrintWriter errors,
      Predicate<Terminals.Stream> onTerminal) {
    Console(InputStream in, OutputStream out, PrintWriter errors) {
      this(in, out, errors, stream -> false);
    }
  }

  static int run(String[] arguments, Console console) {
    var flags = new Flags();
    var parser =
        new CommandLine(flags).setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false);
    List<Script> scripts;
    try {
      parser.parseArgs(arguments);
      if (flags.help || flags.version) {
        var out = new PrintWriter(new OutputStreamWriter(console.out(), UTF_8));
        out.print(flags.help ? parser.getUsageMessage() : "furrow " + Version.TEXT + "\n");
        out.flush();
        return 0;
      }
      flags.checkTogether();
      if (flags.sources.isEmpty() && console.onTerminal().test(Terminals.Stream.STDIN)) {
        return Shell.start(flags, console);
      }
      scripts = flags.scripts(console.in());
    } catch (CommandLine.ParameterException e) {
      console.errors().println("Error: " + e.getMessage());
      CommandLine.UnmatchedArgumentException.printSuggestions(e, console.errors());
      console.errors().println("furrow --help lists the flags.");
      return WRONG_CALL;
    } catch (FurrowException e) {
      console.errors().println("Error: " + e.describe());
      return WRONG_CALL;
    }
    return new Lifetime(flags, new Messages(console.errors(), flags.verbose))
        .run(runner -> run(scripts, runner, flags, console));
  }

  private static void run(
      List<Script> scripts, StatementRunner runner, Flags flags, Console console) {
    var output =
        new Destination(
            requireNonNullElse(flags.format, Format.TABLE)::printer,
            Destination.buffered(console.out()));
    for (Script script : scripts) {
      var lexer = new Lexer(script);
      for (var next = lexer.nextStatement(); next.isPresent(); next = lexer.nextStatement()) {
        long nanos = runner.run(next.get(), new Stop(), output::print);
        if (flags.timer) {
          console.errors().println(Messages.time(nanos));
        }
      }
    }
  }
}
