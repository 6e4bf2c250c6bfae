package dev.furrow.cli;

import dev.furrow.cli.Terminals.Stream;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * The shell's standard output and error. What reaches a terminal through them cannot steer it, and
 * takes the place of the status line.
 */
final class Screen {
  private static final String ERASE_LINE = "\r\033[K";

  /** While rows scroll by, a status line would only flicker. */
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(400);

  private final Writer out;
  private final PrintWriter errors;
  private final boolean showsResults;
  private final boolean showsErrors;
  private final boolean dumb;
  private final boolean colours;
  private boolean statusShown;
  private boolean withinLine;
  private long lastWrite = System.nanoTime() - QUIET_NANOS;

  Screen(Main.Console console, Map<String, String> environment) {
    this.out = Destination.buffered(console.out());
    this.errors = console.errors();
    this.showsResults = console.onTerminal().test(Stream.STDOUT);
    this.showsErrors = console.onTerminal().test(Stream.STDERR);
    // A pager that reads the results needs the terminal for itself.
    this.dumb = !showsResults || environment.getOrDefault("TERM", "").matches("|dumb.*");
    this.colours = !dumb && environment.getOrDefault("NO_COLOR", "").isEmpty();
  }

  /** False if results go to a pipe or a file. */
  boolean showsResults() {
    return showsResults;
  }

  /** Whether the shell must do without moving the cursor. */
  boolean isDumb() {
    return dumb;
  }

  boolean hasColours() {
    return colours;
  }

  boolean hasStatusLine() {
    return showsErrors && !dumb;
  }

  Writer results() {
    return showsResults ? writer(out, true) : out;
  }

  /** For a printer that spells out its data itself, and adds colours. */
  Writer styledResults() {
    return writer(out, false);
  }

  PrintWriter errors() {
    return showsErrors ? new PrintWriter(writer(errors, true), true) : errors;
  }

  /** For what users' functions and programs print, which is theirs to style. */
  OutputStream around(OutputStream prints) {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int from, int count) throws IOException {
        if (count > 0) {
          emit(() -> prints.write(bytes, from, count), prints, bytes[from + count - 1]);
        }
      }
    };
  }

  private Writer writer(Writer target, boolean spells) {
    return new Writer() {
      @Override
      public void write(char[] characters, int from, int count) throws IOException {
        if (count > 0) {
          String text = new String(characters, from, count);
          String safe = spells ? Controls.spellAll(text, "\n\t") : text;
          emit(() -> target.write(safe), target, text.charAt(count - 1));
        }
      }

      @Override
      public void flush() {}

      @Override
      public void close() {}
    };
  }

  private interface Write {
    void run() throws IOException;
  }

  private synchronized void emit(Write write, Flushable target, int last) throws IOException {
    clearStatus();
    write.run();
    target.flush();
    withinLine = last != '\n';
    lastWrite = System.nanoTime();
  }

  synchronized void showStatus(String line) {
    if (!withinLine && System.nanoTime() - lastWrite >= QUIET_NANOS) {
      errors.append('\r').append(line).append("\033[K").flush();
      statusShown = true;
    }
  }

  synchronized void clearStatus() {
    if (statusShown) {
      errors.append(ERASE_LINE).flush();
      statusShown = false;
    }
  }
}
