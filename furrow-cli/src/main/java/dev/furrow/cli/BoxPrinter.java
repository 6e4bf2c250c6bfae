package dev.furrow.cli;

import static java.util.stream.Collectors.joining;

import dev.furrow.cli.BoxLayout.Column;
import dev.furrow.engine.session.Units;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A table in a box that fits the terminal. All that it leaves out is marked, and counted beneath. A
 * long result streams in blocks, and gets a new header where a column must grow.
 */
final class BoxPrinter implements Printer {
  static final int ALL_ROWS = Integer.MAX_VALUE;
  private static final int ROWS_IN_A_BLOCK = 1000;

  /** Cells are wrapped, and not cut, if the whole result then takes no more lines. */
  private static final int MOST_WRAPPED_LINES = 60;

  /** How the terminal and its user want it. */
  record Style(int columns, int mostRows, boolean ascii, boolean colours) {}

  private final Style style;
  private final Writer out;
  private final List<@Nullable String> names;
  private final List<@Nullable String> types;
  private final List<Boolean> numbers;
  private final int[] wanted;
  private final int[] firm;
  private final String mark;
  private final List<List<@Nullable String>> first = new ArrayList<>();
  private final Deque<List<@Nullable String>> last = new ArrayDeque<>();
  private BoxLayout layout = new BoxLayout(List.of());
  private int fewestColumns;
  private long count;
  private long cut;

  BoxPrinter(List<String> names, List<String> typeNames, Style style, Writer out) {
    this.style = style;
    this.out = out;
    this.names = new ArrayList<>(names);
    this.types = new ArrayList<>();
    typeNames.forEach(type -> types.add(shorten(type)));
    this.numbers = typeNames.stream().map(Printer::isNumber).toList();
    this.wanted = new int[names.size()];
    this.firm = new int[names.size()];
    this.mark = style.ascii ? "~" : "…";
    this.fewestColumns = names.size();
    measure(this.names, false);
    measure(types, false);
  }

  /** DESCRIBE has the members of a nested type. */
  private static String shorten(String type) {
    return type.replaceFirst("(?s)^(STRUCT|MAP|UNION|ENUM|TUPLE)\\(.*\\)", "$1")
        .replace(" WITH TIME ZONE", "TZ")
        .replace("\"", "")
        .toLowerCase(Locale.ROOT);
  }

  @Override
  public void print(List<List<@Nullable String>> rows) throws IOException {
    for (List<@Nullable String> row : rows) {
      if (count++ < (style.mostRows == ALL_ROWS ? Long.MAX_VALUE : (style.mostRows + 1) / 2)) {
        first.add(row);
      } else {
        last.add(row);
        if (last.size() > style.mostRows / 2) {
          last.remove();
        }
      }
      if (first.size() == ROWS_IN_A_BLOCK) {
        out.write(block(false));
      }
    }
  }

  @Override
  public void finish() throws IOException {
    out.write(block(true) + rule("└┴┘") + footer());
  }

  private boolean skipsRows() {
    return style.mostRows != ALL_ROWS && count > style.mostRows;
  }

  private String block(boolean ends) {
    List<List<@Nullable String>> rows = new ArrayList<>(first);
    int gap = ends && skipsRows() ? rows.size() : -1;
    rows.addAll(ends ? last : List.of());
    first.clear();
    rows.forEach(row -> measure(row, true));
    var text = new StringBuilder(header());
    boolean wraps = ends && rows.size() == count && fitsWrapped(rows);
    for (int i = 0; i <= rows.size(); i++) {
      if (i == gap) {
        text.append(line(column -> faint(pad(mark, column))));
      }
      if (i < rows.size()) {
        text.append(wraps ? wrapped(rows.get(i)) : cut(rows.get(i)));
      }
    }
    return text.toString();
  }

  private void measure(List<@Nullable String> row, boolean values) {
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] = Math.max(wanted[i], Cells.width(cell(row, i)));
      firm[i] = values && numbers.get(i) ? Math.max(firm[i], cell(row, i).length()) : firm[i];
    }
  }

  /** Empty while the layout holds. */
  private String header() {
    BoxLayout fitted = BoxLayout.fit(wanted, firm, style.columns);
    if (fitted.equals(layout)) {
      return "";
    }
    String end = layout.columns().isEmpty() ? "" : rule("└┴┘");
    layout = fitted;
    fewestColumns = Math.min(fewestColumns, layout.shown());
    return end
        + rule("┌┬┐")
        + line(column -> styled("1", pad(cut(names, column), column)))
        + line(column -> faint(pad(cut(types, column), column)))
        + (count == 0 ? "" : rule("├┼┤"));
  }

  private String cut(List<@Nullable String> row) {
    return line(
        column -> {
          String shown = cut(row, column);
          cut += shown.equals(cell(row, column.index())) ? 0 : 1;
          return value(row, column, shown);
        });
  }

  private String cut(List<@Nullable String> row, Column column) {
    return Cells.cut(cell(row, column.index()), column.width(), mark);
  }

  private boolean fitsWrapped(List<List<@Nullable String>> rows) {
    return rows.stream().mapToInt(this::height).sum() <= MOST_WRAPPED_LINES;
  }

  private int height(List<@Nullable String> row) {
    return layout.columns().stream().mapToInt(column -> wrap(row, column).size()).max().orElse(1);
  }

  private List<String> wrap(List<@Nullable String> row, Column column) {
    return Cells.wrap(cell(row, column.index()), column.width(), MOST_WRAPPED_LINES);
  }

  private String wrapped(List<@Nullable String> row) {
    var lines = new StringBuilder();
    for (int i = 0, height = height(row); i < height; i++) {
      int number = i;
      lines.append(
          line(
              column ->
                  value(
                      row,
                      column,
                      wrap(row, column).stream().skip(number).findFirst().orElse(""))));
    }
    return lines.toString();
  }

  private String cell(List<@Nullable String> row, int index) {
    String value = index == BoxLayout.GAP ? mark : row.get(index);
    return value == null ? "NULL" : Controls.spellAll(value, "");
  }

  private String value(List<@Nullable String> row, Column column, String shown) {
    boolean absent = column.index() == BoxLayout.GAP || row.get(column.index()) == null;
    return absent ? faint(pad(shown, column)) : pad(shown, column);
  }

  private String pad(String text, Column column) {
    String padding = " ".repeat(Math.max(0, column.width() - Cells.width(text)));
    return column.index() != BoxLayout.GAP && numbers.get(column.index())
        ? padding + text
        : text + padding;
  }

  private String line(Function<Column, String> cell) {
    String border = faint(style.ascii ? "|" : "│");
    return layout.columns().stream()
        .map(cell)
        .collect(joining(" " + border + " ", border + " ", " " + border + "\n"));
  }

  /** {@code joints} has the left, the middle and the right one. */
  private String rule(String joints) {
    String own = style.ascii ? "+++" : joints;
    var rule = new StringJoiner(own.substring(1, 2), own.substring(0, 1), own.substring(2));
    layout
        .columns()
        .forEach(column -> rule.add((style.ascii ? "-" : "─").repeat(column.width() + 2)));
    return faint(rule.toString()) + "\n";
  }

  private String footer() {
    var parts = new StringJoiner(", ");
    parts.add(Units.count(count, "row") + (skipsRows() ? " (" + style.mostRows + " shown)" : ""));
    if (fewestColumns < names.size()) {
      parts.add(Units.count(names.size(), "column") + " (" + fewestColumns + " shown)");
    }
    if (cut > 0) {
      parts.add(Units.count(cut, "value") + " cut");
    }
    String hint =
        cut > 0 || fewestColumns < names.size()
            ? "; .mode line shows all"
            : skipsRows() ? "; .maxrows all shows all" : "";
    return parts + faint(hint) + "\n";
  }

  private String faint(String text) {
    return styled("2", text);
  }

  private String styled(String code, String text) {
    return style.colours && !text.isEmpty() ? "\033[" + code + "m" + text + "\033[0m" : text;
  }
}
