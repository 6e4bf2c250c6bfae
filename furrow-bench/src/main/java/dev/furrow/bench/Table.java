package dev.furrow.bench;

import java.io.PrintStream;
import java.util.Locale;
import java.util.Optional;

/** The benchmark's one Markdown table, printed row by row. */
record Table(PrintStream out) {
  void header() {
    line("Work", "Rival", "Rival (s)", "Furrow (s)", "Floor (s)", "Ratio");
    line("---", "---", "--:", "--:", "--:", "--:");
  }

  void row(Entrant furrow, Optional<Entrant> rival, Optional<Entrant> floor) {
    line(
        furrow.label(),
        rival.map(Entrant::label).orElse(""),
        rival.map(Table::seconds).orElse(""),
        seconds(furrow),
        floor.map(Table::seconds).orElse(""),
        rival.map(other -> ratio(other, furrow)).orElse(""));
  }

  /** For a cell: with commas between thousands, in every locale. */
  static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  private static String ratio(Entrant rival, Entrant furrow) {
    return String.format(Locale.ROOT, "%.2f", rival.median() / furrow.median());
  }

  private static String seconds(Entrant entrant) {
    return String.format(Locale.ROOT, "%.3f", entrant.median());
  }

  private void line(String... cells) {
    out.println("| " + String.join(" | ", cells) + " |");
    out.flush();
  }
}
