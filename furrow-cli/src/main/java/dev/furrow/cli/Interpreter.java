package dev.furrow.cli;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Progress;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.error.Script;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Lexer;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.session.Units;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;

/** Carries out the shell's entries, each up to its first error. */
final class Interpreter {
  private static final int MOST_NESTED_FILES = 16;
  private static final String TABLES =
      """
      SELECT concat_ws('.', nullif(database_name, current_database()), schema_name) AS schema,
        table_name AS name, string_agg(column_name, ', ' ORDER BY column_index) AS columns
      FROM system.main.duckdb_columns() WHERE NOT internal GROUP BY ALL ORDER BY ALL""";

  private final StatementRunner runner;
  private final Screen screen;
  private final Display display;
  private final IntSupplier columns;
  private int nestedFiles;
  private boolean quitting;
  private boolean skipped;

  Interpreter(StatementRunner runner, Screen screen, Display display, IntSupplier columns) {
    this.runner = runner;
    this.screen = screen;
    this.display = display;
    this.columns = columns;
    if (screen.hasStatusLine()) {
      // DuckDB then keeps track, and leaves the drawing to the shell.
      runner.session().inspect("SET enable_progress_bar_print = false");
      runner.session().inspect("SET enable_progress_bar = true");
    }
  }

  boolean isQuitting() {
    return quitting;
  }

  /** {@code cancel} stops the statement that runs, and all after it. */
  void run(Entry entry, Stop cancel) {
    Queue<Entry.Line> commands = new ArrayDeque<>(entry.commands());
    var lexer = new Lexer(entry.sql());
    int reached = 0;
    skipped = false;
    try {
      for (boolean more = true; more && !quitting; ) {
        var statement = lexer.nextStatement();
        int start = statement.map(tokens -> tokens.get(0).start()).orElse(Integer.MAX_VALUE);
        while (!quitting && !commands.isEmpty() && commands.element().start() < start) {
          cancel.check();
          reached = commands.element().end();
          run(commands.remove(), cancel);
        }
        more = statement.isPresent();
        if (more && !quitting) {
          reached = statement.get().get(statement.get().size() - 1).end();
          run(statement.get(), cancel);
        }
      }
    } catch (FurrowException e) {
      skipped |= entry.goesOnAfter(reached);
      throw e;
    }
  }

  /** Whether the latest error has kept something from running. */
  boolean hasSkipped() {
    return skipped;
  }

  private void run(Tokens statement, Stop cancel) {
    cancel.check();
    Stop stop = screen.hasStatusLine() ? new Stop(new Progress()) : new Stop();
    long nanos;
    try (var running = new Resources()) {
      running.onClose(stop.follow(cancel));
      var arrived = new AtomicLong();
      if (screen.hasStatusLine()) {
        running.add(new ProgressBar(stop.progress(), screen, columns));
        running.add(
            stop.progress()
                .show(() -> new Progress.Reading("", OptionalDouble.empty(), arrived.get())));
      }
      nanos =
          runner.run(
              statement, stop, (rows, session) -> display.print(rows, session, arrived::addAndGet));
    }
    if (display.timer) {
      screen.errors().println(Messages.time(nanos));
    }
  }

  private void run(String sql, Stop cancel) {
    run(Lexer.single(new Script("", sql)), cancel);
  }

  private void run(Entry.Line line, Stop cancel) {
    Command command = Command.find(line.name()).orElseThrow(() -> Command.unknown(line.name()));
    String argument = line.argument();
    command.check(line.name(), argument);
    switch (command) {
      case HELP -> say(Command.help().stripTrailing());
      case QUIT -> quitting = true;
      case TABLES -> run(TABLES, cancel);
      case SCHEMA -> run(argument.isEmpty() ? TABLES : "DESCRIBE " + argument, cancel);
      case FUNCTIONS ->
          run(argument.isEmpty() ? "SHOW FUNCTIONS" : "DESCRIBE FUNCTION " + argument, cancel);
      case MODE -> setMode(line);
      case EXPAND -> {
        display.mode = display.mode == Display.Mode.LINE ? Display.Mode.BOX : Display.Mode.LINE;
        sayMode();
      }
      case MAXROWS -> setMostRows(line);
      case TIMER -> setTimer(line);
      case READ -> read(argument, cancel);
      case ONCE -> display.redirect(FilePaths.of(argument), true);
      case OUTPUT -> {
        if (argument.isEmpty()) {
          display.close();
        } else {
          display.redirect(FilePaths.of(argument), false);
        }
      }
    }
  }

  private void setMode(Entry.Line line) {
    if (line.argument().isEmpty()) {
      sayMode();
      return;
    }
    display.mode =
        Arrays.stream(Display.Mode.values())
            .filter(mode -> mode.name().equalsIgnoreCase(line.argument()))
            .findFirst()
            .orElseThrow(() -> Command.MODE.wrongUse(line.name()));
  }

  private void sayMode() {
    say("The mode is " + display.mode.name().toLowerCase(Locale.ROOT) + ".");
  }

  private void setMostRows(Entry.Line line) {
    String count = line.argument();
    if (count.isEmpty()) {
      boolean all = display.mostRows == BoxPrinter.ALL_ROWS;
      say("A box shows " + (all ? "all rows." : Units.count(display.mostRows, "row") + "."));
    } else if (count.matches("(?i)all|-1")) {
      display.mostRows = BoxPrinter.ALL_ROWS;
    } else if (count.matches("[1-9]\\d{0,8}")) {
      display.mostRows = Integer.parseInt(count);
    } else {
      throw Command.MAXROWS.wrongUse(line.name());
    }
  }

  private void setTimer(Entry.Line line) {
    if (line.argument().isEmpty()) {
      display.timer = !display.timer;
      say("The timer is " + (display.timer ? "on." : "off."));
    } else if (line.argument().matches("(?i)on|off")) {
      display.timer = line.argument().equalsIgnoreCase("on");
    } else {
      throw Command.TIMER.wrongUse(line.name());
    }
  }

  private void read(String file, Stop cancel) {
    if (nestedFiles == MOST_NESTED_FILES) {
      throw FurrowException.of("files read one another more than " + nestedFiles + " deep");
    }
    nestedFiles++;
    try {
      run(Entry.of(ScriptFiles.read(FilePaths.of(file))), cancel);
    } finally {
      nestedFiles--;
    }
  }

  /** A pipe gets only results. */
  private void say(String text) {
    (screen.showsResults() ? new PrintWriter(screen.results(), true) : screen.errors())
        .println(text);
  }
}
