package dev.furrow.bench;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One way to an answer, and its times so far. One that has been through a race keeps its times, and
 * is not run again in another.
 */
final class Entrant {
  private enum Pace {
    BY_LENGTH,
    THOROUGH,
    ONCE
  }

  private final String name;
  private final Runner runner;
  private final List<Double> seconds = new ArrayList<>();
  private Pace pace = Pace.BY_LENGTH;
  private Supplier<String> note = () -> "";
  private boolean hasOwnAnswer;
  private boolean retired;
  private double best = Double.POSITIVE_INFINITY;
  private @Nullable List<List<@Nullable String>> answer;

  private Entrant(String name, Runner runner) {
    this.name = name;
    this.runner = runner;
  }

  /** The longer a run takes, the fewer it gets, and only a quick one is warmed up. */
  static Entrant byLength(String name, Runner runner) {
    return new Entrant(name, runner);
  }

  /** Is warmed up and gets all runs, however long they take. */
  static Entrant thorough(String name, Runner runner) {
    var entrant = new Entrant(name, runner);
    entrant.pace = Pace.THOROUGH;
    return entrant;
  }

  /** For work that cannot be repeated. */
  static Entrant once(String name, Runner runner) {
    var entrant = new Entrant(name, runner);
    entrant.pace = Pace.ONCE;
    return entrant;
  }

  /** For one with other input or other work: its answers need only agree with each other. */
  Entrant withOwnAnswer() {
    hasOwnAnswer = true;
    return this;
  }

  /** Adds to the name what is known only after the runs. */
  Entrant noting(Supplier<String> fact) {
    note = () -> " (" + fact.get() + ")";
    return this;
  }

  String label() {
    return name + note.get();
  }

  /** The first run, which is timed unless warm-ups follow it. */
  void start(Effort effort) throws SQLException, IOException {
    if (retired) {
      return;
    }
    double first = run();
    if (effort.warmsUp() && pace == Pace.THOROUGH) {
      // Java compiles a quick query only after many runs, and a long one within its first.
      repeatFor(first < effort.seconds() ? effort.seconds() / 2.0 : 0);
    } else if (effort.warmsUp() && pace == Pace.BY_LENGTH && Effort.isQuick(first)) {
      repeatFor(effort.seconds() / 8.0 - first);
    } else {
      seconds.add(first);
    }
  }

  private void repeatFor(double length) throws SQLException, IOException {
    for (double left = length; left > 0; ) {
      left -= run();
    }
  }

  boolean wantsRun(Effort effort, boolean timeIsLeft) {
    if (retired || pace == Pace.ONCE) {
      return false;
    }
    int wanted = pace == Pace.THOROUGH ? effort.runs() : effort.runsOfLength(best);
    return seconds.size() < wanted || (timeIsLeft && Effort.isQuick(best));
  }

  void time() throws SQLException, IOException {
    seconds.add(run());
  }

  private double run() throws SQLException, IOException {
    long start = System.nanoTime();
    var given = runner.run();
    double taken = (System.nanoTime() - start) / 1e9;
    best = Math.min(best, taken);
    if (answer != null && !answer.equals(given)) {
      throw new IllegalStateException(
          "the answers differ between runs of %s: %s and %s".formatted(name, answer, given));
    }
    answer = given;
    return taken;
  }

  boolean gave(@Nullable List<List<@Nullable String>> rows) {
    return Objects.equals(answer, rows);
  }

  void checkAgainst(Entrant other) {
    if (!hasOwnAnswer && !gave(other.answer)) {
      throw new IllegalStateException(
          "the answers differ: %s gives %s, and %s gives %s"
              .formatted(other.name, other.answer, name, answer));
    }
  }

  void retire() {
    retired = true;
  }

  /** Of all runs, warm-ups included. */
  double best() {
    return best;
  }

  double median() {
    return median(seconds);
  }

  static double median(List<Double> values) {
    List<Double> sorted = values.stream().sorted().toList();
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }
}
