package dev.furrow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.files.HomeFolder;
import dev.furrow.engine.session.TransactionState;
import dev.furrow.engine.session.Version;
import java.io.IOError;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Optional;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.Signals;

/** Reads entries from a terminal and runs them, until the user leaves. */
final class Shell {
  private static final int USUAL_COLUMNS = 80;

  private final Flags flags;
  private final Screen screen;
  private final Terminal terminal;
  private final Messages messages;
  private volatile Stop cancel = new Stop();

  Shell(Flags flags, Screen screen, Terminal terminal) {
    this.flags = flags;
    this.screen = screen;
    this.terminal = terminal;
    this.messages = new Messages(screen.errors(), flags.verbose);
  }

  /** On the process's own terminal. Gives the exit status. */
  static int start(Flags flags, Main.Console console) {
    var screen = new Screen(console, System.getenv());
    if (screen.hasStatusLine()) {
      System.setErr(new PrintStream(screen.around(System.err), true, UTF_8));
    }
    return new Lifetime(flags, new Messages(screen.errors(), flags.verbose))
        .run(
            runner -> {
              try (Terminal terminal = open(screen)) {
                new Shell(flags, screen, terminal)
                    .run(runner, Path.of(HomeFolder.expand("~/.furrow_history")));
              } catch (IOException e) {
                throw FurrowException.io("use the terminal", e);
              }
            });
  }

  private static Terminal open(Screen screen) throws IOException {
    // Asking a terminal how it draws emoji takes time, and may swallow what is typed meanwhile.
    var builder =
        TerminalBuilder.builder().system(true).encoding(UTF_8).ffm(false).graphemeCluster(false);
    if (screen.isDumb()) {
      builder.type(Terminal.TYPE_DUMB);
    }
    if (!screen.showsResults()) {
      builder.provider(TerminalBuilder.PROP_PROVIDER_DUMB);
      builder.systemOutput(TerminalBuilder.SystemOutput.ForcedSysErr);
    }
    Terminal terminal = builder.dumb(true).color(false).build();
    if (screen.isDumb()) {
      // JLine leaves a dumb terminal's Ctrl-C to the JVM, which would exit.
      Signals.register("INT", () -> terminal.raise(Terminal.Signal.INT));
    }
    return terminal;
  }

  void run(StatementRunner runner, Path history) {
    var names = new Names(runner.session());
    LineReader editor = Editor.open(terminal, screen, names, history, messages);
    terminal.handle(Terminal.Signal.INT, signal -> cancel.request(FurrowException.of("cancelled")));
    terminal.writer().println("Furrow " + Version.TEXT + ". Enter .help for help.");
    terminal.flush();
    try (var display = new Display(flags, screen, this::columns)) {
      var interpreter = new Interpreter(runner, screen, display, this::columns);
      while (!interpreter.isQuitting() && !runner.process().requested()) {
        TransactionState state = TransactionState.of(runner.session());
        names.mayHaveChanged(state);
        Optional<String> typed = read(editor, prompt(state), runner.process());
        if (typed.isEmpty() || !run(interpreter, typed.get())) {
          return;
        }
      }
    }
  }

  private static String prompt(TransactionState state) {
    return switch (state) {
      case NONE -> "furrow> ";
      case OPEN -> "furrow*> ";
      case FAILED -> "furrow!> ";
    };
  }

  /** Empty at the end of the input, and when the process is told to end. */
  private Optional<String> read(LineReader editor, String prompt, Stop process) {
    Runnable forget = process.onRequest(Thread.currentThread()::interrupt);
    try {
      return Optional.of(editor.readLine(prompt));
    } catch (UserInterruptException | EndOfFileException | IOError unfinished) {
      if (screen.isDumb()) {
        terminal.writer().println();
        terminal.flush();
      }
      return unfinished instanceof UserInterruptException ? Optional.of("") : Optional.empty();
    } finally {
      forget.run();
      // JLine takes Ctrl-C as an interrupt, which must not reach the next statement.
      Thread.interrupted();
    }
  }

  /** False if nothing reads the results any more. */
  private boolean run(Interpreter interpreter, String typed) {
    var stop = new Stop();
    cancel = stop;
    try (Resources unused = withoutEcho()) {
      interpreter.run(Entry.of(typed), stop);
    } catch (RuntimeException | OutOfMemoryError e) {
      FurrowException error = FurrowException.from(e);
      if (stop.requested()) {
        messages.errors().println("Cancelled.");
      } else {
        messages.report(error);
      }
      if (interpreter.hasSkipped()) {
        messages.errors().println("The rest was not run.");
      }
      return screen.showsResults() || !error.reason().endsWith("the result: Broken pipe");
    }
    return true;
  }

  /** What is typed ahead waits for the next prompt, and stays out of the results. */
  private Resources withoutEcho() {
    var restore = new Resources();
    if (!screen.isDumb()) {
      Attributes before = terminal.getAttributes();
      var quiet = new Attributes(before);
      quiet.setLocalFlag(Attributes.LocalFlag.ECHO, false);
      quiet.setLocalFlag(Attributes.LocalFlag.ICANON, false);
      terminal.setAttributes(quiet);
      restore.onClose(() -> terminal.setAttributes(before));
    }
    return restore;
  }

  private int columns() {
    int columns = terminal.getSize().getColumns();
    return columns > 0 ? columns : USUAL_COLUMNS;
  }
}
