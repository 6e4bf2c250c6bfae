package dev.furrow.bench;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Times Furrow, its rivals and the floor in turn, so that all meet the same noise, and gives each
 * rival a row of the table.
 */
final class Race {
  private static final int MOST_ROUNDS = 200;
  private static final double CLEARLY_SLOWER = 1.3;

  /** Below this, a slow first run may only have been a cold one, and more runs cost little. */
  private static final double SECONDS_WORTH_SAVING = 1;

  private final Effort effort;
  private final Table table;
  private final Entrant furrow;

  /** For each rival, the forms that are still in the race. */
  private final List<List<Entrant>> rivals = new ArrayList<>();

  private Optional<Entrant> floor = Optional.empty();

  /** Furrow's entrant is named for the work. */
  Race(Effort effort, Table table, Entrant furrow) {
    this.effort = effort;
    this.table = table;
    this.furrow = furrow;
  }

  Race against(String rival, Runner runner) {
    return against(Entrant.byLength(rival, runner));
  }

  Race against(Entrant rival) {
    return againstFastest(List.of(rival));
  }

  /** Only the fastest form gets a row. A rival with no forms is left out. */
  Race againstFastest(List<Entrant> forms) {
    if (!forms.isEmpty()) {
      rivals.add(new ArrayList<>(forms));
    }
    return this;
  }

  Race floor(Runner scan) {
    floor = Optional.of(Entrant.byLength("the floor", scan).withOwnAnswer());
    return this;
  }

  /**
   * Times all and prints the rows.
   *
   * @throws IllegalStateException if an answer differs from Furrow's
   */
  void run() throws SQLException, IOException {
    time();
    if (rivals.isEmpty()) {
      table.row(furrow, Optional.empty(), floor);
    }
    for (List<Entrant> forms : rivals) {
      table.row(furrow, forms.stream().min(Comparator.comparing(Entrant::median)), floor);
    }
  }

  /** Prints nothing: for an entrant that cannot exist at the same time as its rival. */
  void time() throws SQLException, IOException {
    for (Entrant entrant : entrants()) {
      entrant.start(effort);
      entrant.checkAgainst(furrow);
    }
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(effort.seconds());
    boolean anyRan = true;
    for (int round = 0; anyRan; round++) {
      rivals.forEach(Race::dropSlowForms);
      boolean timeIsLeft = round < MOST_ROUNDS && System.nanoTime() < end;
      anyRan = false;
      for (Entrant entrant : entrants()) {
        if (entrant.wantsRun(effort, timeIsLeft)) {
          entrant.time();
          anyRan = true;
        }
      }
    }
    entrants().forEach(Entrant::retire);
  }

  private List<Entrant> entrants() {
    List<Entrant> all = new ArrayList<>(List.of(furrow));
    rivals.forEach(all::addAll);
    floor.ifPresent(all::add);
    return all;
  }

  private static void dropSlowForms(List<Entrant> forms) {
    double best = forms.stream().mapToDouble(Entrant::best).min().orElseThrow();
    forms.removeIf(form -> form.best() > Math.max(SECONDS_WORTH_SAVING, CLEARLY_SLOWER * best));
  }
}
