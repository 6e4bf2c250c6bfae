package dev.furrow.engine.files;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One of a file's first records, with its values as they are written. */
record EarlyRow(long line, List<String> cells, boolean followsBlank) {
  private static final int MOST = 120;
  private static final int MOST_BYTES = 1 << 20;

  /** The first that are not blank, up to any bad quote, which is for a later reading to report. */
  static List<EarlyRow> first(Records records) throws IOException {
    List<EarlyRow> rows = new ArrayList<>();
    boolean followsBlank = false;
    try (records) {
      while (rows.size() < MOST
          && (rows.size() < 3 || records.bytesRead() < MOST_BYTES)
          && records.next()) {
        boolean blank = records.isBlankFrom(0);
        if (!blank) {
          List<String> cells = new ArrayList<>();
          for (int column = 0; column < records.width(); column++) {
            cells.add(records.text(column));
          }
          rows.add(new EarlyRow(records.line(), cells, followsBlank));
        }
        followsBlank = blank;
      }
      return rows;
    } catch (Records.BadQuote e) {
      return rows;
    }
  }

  /** The width above 1 that most rows have, the larger of equals; else 1. */
  static int usualWidth(List<EarlyRow> rows) {
    int best = 1;
    int bestCount = 0;
    for (EarlyRow row : rows) {
      int count = row.width() == 1 || row.width() == best ? 0 : countOfWidth(rows, row.width());
      if (count > bestCount || (count > 0 && count == bestCount && row.width() > best)) {
        best = row.width();
        bestCount = count;
      }
    }
    return best;
  }

  static int countOfWidth(List<EarlyRow> rows, int width) {
    int count = 0;
    for (EarlyRow row : rows) {
      count += row.width() == width ? 1 : 0;
    }
    return count;
  }

  int width() {
    return cells.size();
  }

  /** Without spaces around it; empty past the row's width. */
  String cell(int column) {
    return column < width() ? cells.get(column).strip() : "";
  }

  int filled() {
    int count = 0;
    for (String cell : cells) {
      count += cell.isBlank() ? 0 : 1;
    }
    return count;
  }

  boolean isComment() {
    return cell(0).startsWith("#");
  }

  Cell shownIn(FileBytes file) {
    return new Cell(
        file, line, String.join(" ", cells.stream().filter(cell -> !cell.isBlank()).toList()));
  }
}
