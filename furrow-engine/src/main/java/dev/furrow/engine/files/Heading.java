package dev.furrow.engine.files;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Where a file's table starts, and what its columns are called.
 *
 * @param line that of the header, or else of the first row
 * @param written the header's cells; all empty if there is none
 */
record Heading(long line, boolean hasHeader, List<String> written) {
  private static final int MOST_TITLE_ROWS = 40;
  private static final int MOST_WIDE_TITLE_ROWS = 10;

  static Heading of(FileBytes file, List<EarlyRow> rows, FileOptions options, Notes notes) {
    if (rows.isEmpty()) {
      return new Heading(1L + options.skip(), false, List.of(""));
    }
    int top = options.has("skip") ? 0 : top(rows, !options.text("header").equals("false"));
    EarlyRow first = rows.get(top);
    if (top > 0) {
      notes.warn(
          rows.get(0).shownIn(file),
          "%s is skipped as a title, and the table starts at %d; else say how many lines to skip: %s",
          first.line(),
          notes.call("skip := 0"));
    }
    List<EarlyRow> below = rows.subList(top + 1, rows.size());
    boolean hasHeader =
        options.has("header") ? options.text("header").equals("true") : isHeader(first, below);
    if (!hasHeader && !options.has("header") && count(first, CellKind.TEXT) > 0) {
      notes.warn(
          first.shownIn(file),
          "%s is read as a row, as it looks like those below; if it names the columns use %s",
          notes.call("header := true"));
    }
    if (hasHeader
        && !options.has("header")
        && !holdsOnlyNames(first)
        && !countsUpFromZero(first, below)) {
      notes.warn(
          first.shownIn(file),
          "%s is read as the header, as it is unlike the rows below; if it is a row use %s",
          notes.call("header := false"));
    }
    List<String> written = new ArrayList<>();
    for (int column = 0; column < Math.max(first.width(), file.sheetWidth()); column++) {
      written.add(hasHeader ? first.cell(column) : "");
    }
    return new Heading(first.line(), hasHeader, written);
  }

  /** The first row of the table. What stands above it fills fewer cells, or is a comment. */
  private static int top(List<EarlyRow> rows, boolean mayHaveHeader) {
    int width = EarlyRow.usualWidth(rows);
    int used = usedColumns(rows, width);
    int found = 0;
    int fullest = 0;
    for (int at = 1; at < Math.min(rows.size(), MOST_TITLE_ROWS); at++) {
      EarlyRow above = rows.get(at - 1);
      EarlyRow row = rows.get(at);
      boolean comment = above.isComment() && (above.width() != width || above.filled() < used);
      fullest = Math.max(fullest, comment ? 0 : above.filled());
      if (fullest >= used) {
        return found > 0 || !mayHaveHeader ? found : afterGap(rows, at);
      }
      if (row.filled() <= fullest || 2 * row.filled() <= used || row.filled() > width) {
        continue;
      }
      if (fullest == 0 || (!mayHaveHeader && fullest == 1 && above.width() < width)) {
        return at;
      }
      if (mayHaveHeader && holdsOnlyNames(row)) {
        if (namesTypedColumn(row, rows.subList(at + 1, rows.size()))) {
          return at;
        }
        // A header may leave its first column unnamed, which a title does not.
        boolean titled = fullest == 1 && (used > 2 || !isIndexHeader(rows.get(0), row));
        found = found == 0 && (titled || row.followsBlank()) ? at : found;
      }
    }
    return found;
  }

  /** Details as wide as a narrow table are told from it only by a gap and a clear header. */
  private static int afterGap(List<EarlyRow> rows, int from) {
    for (int at = from; at < Math.min(rows.size(), MOST_WIDE_TITLE_ROWS); at++) {
      EarlyRow row = rows.get(at);
      if (row.followsBlank()) {
        boolean isHeader =
            count(row, CellKind.TEXT) >= rows.get(at - 1).filled()
                && namesTypedColumn(row, rows.subList(at + 1, rows.size()))
                && !namesTypedColumn(rows.get(0), rows.subList(1, at));
        return isHeader ? at : 0;
      }
    }
    return 0;
  }

  private static boolean isIndexHeader(EarlyRow first, EarlyRow later) {
    return first.cell(0).isEmpty() && !later.cell(0).isEmpty();
  }

  private static int usedColumns(List<EarlyRow> rows, int width) {
    int used = 0;
    for (int column = 0; column < width; column++) {
      boolean filled = false;
      for (EarlyRow row : rows) {
        filled |= !row.cell(column).isEmpty();
      }
      used += filled ? 1 : 0;
    }
    return used;
  }

  private static boolean isHeader(EarlyRow row, List<EarlyRow> below) {
    return holdsOnlyNames(row)
        || namesTypedColumn(row, below)
        || countsUpFromZero(row, below)
        || namesYears(row, below);
  }

  /** Whether it has text, and all its other cells are years above values that are none. */
  private static boolean namesYears(EarlyRow row, List<EarlyRow> below) {
    int names = count(row, CellKind.TEXT);
    int years = 0;
    for (int column = 0; column < row.width(); column++) {
      boolean alone = isYear(row.cell(column));
      for (int at = 0; alone && at < below.size(); at++) {
        alone = !isYear(below.get(at).cell(column));
      }
      years += alone ? 1 : 0;
    }
    return names > 0 && !below.isEmpty() && names + years == row.filled();
  }

  /** Years count as names if there are several in a row. */
  private static boolean holdsOnlyNames(EarlyRow row) {
    int names = count(row, CellKind.TEXT) + count(row, CellKind.MISSING);
    int years = 0;
    for (int column = 1; names > 0 && names < row.filled() && column < row.width(); column++) {
      if (isYear(row.cell(column - 1)) && isYear(row.cell(column))) {
        int step = Integer.parseInt(row.cell(column)) - Integer.parseInt(row.cell(column - 1));
        years += Math.abs(step) != 1 ? 0 : years == 0 ? 2 : 1;
      }
    }
    return names + years == row.filled();
  }

  private static boolean isYear(String cell) {
    return cell.matches("(19|20)\\d\\d");
  }

  /** As pandas names columns that have no names. */
  private static boolean countsUpFromZero(EarlyRow row, List<EarlyRow> below) {
    int first = row.cell(0).isEmpty() ? 1 : 0;
    for (int column = first; column < row.width(); column++) {
      if (!row.cell(column).equals(String.valueOf(column - first))) {
        return false;
      }
    }
    return first == 1 && !below.isEmpty() && below.get(0).cell(0).equals("0");
  }

  /** Whether it has a value of another kind above mostly numbers, dates or the like. */
  private static boolean namesTypedColumn(EarlyRow row, List<EarlyRow> below) {
    for (int column = 0; column < row.width(); column++) {
      CellKind own = CellKind.of(row.cell(column));
      if (own != CellKind.EMPTY && own != CellKind.MISSING) {
        int lead = 0;
        for (EarlyRow other : below) {
          CellKind kind = CellKind.of(other.cell(column));
          lead +=
              kind == CellKind.TEXT || kind == own
                  ? -4
                  : kind == CellKind.EMPTY || kind == CellKind.MISSING ? 0 : 1;
        }
        if (lead > 0) {
          return true;
        }
      }
    }
    return false;
  }

  private static int count(EarlyRow row, CellKind kind) {
    int count = 0;
    for (String cell : row.cells()) {
      count += CellKind.of(cell) == kind ? 1 : 0;
    }
    return count;
  }

  /** Missing and repeated names are made as DuckDB makes them. */
  List<String> names() {
    List<String> names = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    int digits = String.valueOf(written.size() - 1).length();
    for (String cell : written) {
      String number = String.valueOf(names.size());
      String stem =
          cell.isEmpty()
              ? "column" + "0".repeat(digits - number.length()) + number
              : cell.replace('\0', ' ');
      String name = stem;
      for (int copy = 1; !taken.add(name.toLowerCase(Locale.ROOT)); copy++) {
        name = stem + "_" + copy;
      }
      names.add(name);
    }
    return names;
  }

  /** A row may leave out the columns after the last that has a name. */
  int leastWidth() {
    int width = written.size();
    while (hasHeader && width > 1 && written.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }
}
