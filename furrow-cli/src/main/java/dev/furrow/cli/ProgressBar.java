package dev.furrow.cli;

import dev.furrow.engine.error.Progress;
import dev.furrow.engine.session.Units;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/** Shows how far one statement has come, once it has run for a second. */
final class ProgressBar implements AutoCloseable {
  private static final long MILLIS_BEFORE_FIRST = 1000;
  private static final long MILLIS_BETWEEN = 100;
  private static final int CELLS = 24;

  private final Progress progress;
  private final Screen screen;
  private final IntSupplier columns;
  private final long started = System.nanoTime();
  private final CountDownLatch ended = new CountDownLatch(1);

  ProgressBar(Progress progress, Screen screen, IntSupplier columns) {
    this.progress = progress;
    this.screen = screen;
    this.columns = columns;
    var thread = new Thread(this::keepDrawing, "furrow-progress");
    thread.setDaemon(true);
    thread.start();
  }

  private void keepDrawing() {
    try {
      for (long wait = MILLIS_BEFORE_FIRST;
          !ended.await(wait, TimeUnit.MILLISECONDS);
          wait = MILLIS_BETWEEN) {
        draw(line(progress.read(), System.nanoTime() - started, columns.getAsInt()));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void draw(String line) {
    if (ended.getCount() > 0) {
      screen.showStatus(line);
    }
  }

  /** It leaves the last column free, where a terminal might wrap. */
  static String line(Progress.Reading reading, long nanos, int columns) {
    List<String> parts = new ArrayList<>();
    long seconds = TimeUnit.NANOSECONDS.toSeconds(nanos);
    parts.add(
        seconds < 60
            ? String.format(Locale.ROOT, "%.1f s", nanos / 1e9)
            : String.format(Locale.ROOT, "%d:%02d", seconds / 60, seconds % 60));
    reading
        .done()
        .ifPresent(done -> parts.add(bar(Math.min(1, done), Math.min(CELLS, columns / 4))));
    if (!reading.step().isEmpty()) {
      parts.add(Controls.spellAll(reading.step(), ""));
    }
    if (reading.rows() > 0) {
      parts.add(Units.count(reading.rows(), "row"));
    }
    return Cells.cut(String.join("  ", parts), columns - 1, "…");
  }

  private static String bar(double done, int cells) {
    int full = (int) (done * cells);
    return "█".repeat(full) + "░".repeat(cells - full) + " " + (int) (done * 100) + "%";
  }

  @Override
  public synchronized void close() {
    ended.countDown();
    screen.clearStatus();
  }
}
