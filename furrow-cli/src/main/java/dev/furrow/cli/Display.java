package dev.furrow.cli;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Session;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** How and where the shell prints results, as its commands have set it. */
final class Display implements AutoCloseable {
  /** Those of {@link Format}, and two more. */
  enum Mode {
    BOX,
    LINE,
    TABLE,
    CSV,
    JSONL,
    MARKDOWN
  }

  private static final int USUAL_ROWS = 40;

  private final Screen screen;
  private final IntSupplier columns;
  Mode mode;
  int mostRows = USUAL_ROWS;
  boolean timer;
  private @Nullable Writer file;
  private boolean once;

  Display(Flags flags, Screen screen, IntSupplier columns) {
    this.screen = screen;
    this.columns = columns;
    this.mode = flags.format == null ? Mode.BOX : Mode.valueOf(flags.format.name());
    this.timer = flags.timer;
  }

  /** Sends results to a file: the next one only, or all until {@link #close}. */
  void redirect(Path path, boolean onlyNext) {
    close();
    try {
      file = Destination.buffered(Files.newOutputStream(path));
      once = onlyNext;
    } catch (IOException e) {
      throw FurrowException.io("write " + path, e);
    }
  }

  void print(Rows rows, Session session, LongConsumer arrived) {
    try {
      output(rows).print(rows, session, arrived);
    } finally {
      if (once) {
        close();
      }
    }
  }

  private Destination output(Rows rows) {
    Writer out = file != null ? file : screen.results();
    if (mode != Mode.BOX && mode != Mode.LINE) {
      return new Destination(Format.valueOf(mode.name())::printer, out);
    }
    if (Format.isPlan(rows) || (mode == Mode.BOX && (file != null || !screen.showsResults()))) {
      return new Destination(Format.TABLE::printer, out);
    }
    if (mode == Mode.LINE) {
      return new Destination((result, session, to) -> new LinePrinter(result.names(), to), out);
    }
    var style =
        new BoxPrinter.Style(columns.getAsInt(), mostRows, screen.isDumb(), screen.hasColours());
    return new Destination(
        (result, session, to) -> new BoxPrinter(result.names(), result.typeNames(), style, to),
        screen.styledResults());
  }

  /** Results go to standard output again. */
  @Override
  public void close() {
    try (Writer unused = file) {
      file = null;
    } catch (IOException e) {
      throw FurrowException.io("write the result", e);
    }
  }
}
