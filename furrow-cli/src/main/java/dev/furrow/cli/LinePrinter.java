package dev.furrow.cli;

import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.session.Units;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A line for each value, for rows that are too wide for a table. Nothing is cut. */
final class LinePrinter implements Printer {
  private final List<String> labels;
  private final String indent;
  private final Writer out;
  private long count;

  LinePrinter(List<String> names, Writer out) {
    List<String> safe = names.stream().map(name -> Controls.spellAll(name, "")).toList();
    int widest = safe.stream().mapToInt(Cells::width).max().orElse(0);
    this.labels =
        safe.stream().map(name -> " ".repeat(widest - Cells.width(name)) + name + " = ").toList();
    this.indent = "\n" + " ".repeat(widest + " = ".length());
    this.out = out;
  }

  @Override
  public void print(List<List<@Nullable String>> rows) throws IOException {
    for (List<@Nullable String> row : rows) {
      var lines = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        String value = requireNonNullElse(row.get(i), "NULL");
        lines.append(labels.get(i)).append(value.replace("\n", indent)).append('\n');
      }
      out.write(lines.append('\n').toString());
      count++;
    }
  }

  @Override
  public void finish() throws IOException {
    out.write(Units.count(count, "row") + "\n");
  }
}
