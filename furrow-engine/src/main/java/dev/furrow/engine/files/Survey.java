package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.engine.error.Stop;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the rows of files that have the same columns, and gathers what each column shows.
 */
final class Survey {
  private static final int SPOTS = 8;
  private static final int BYTES_OF_A_SPOT = 1 << 14;
  private static final int ROWS_BETWEEN_CHECKS = 1 << 12;

  /** Far enough below zero that a spot's lines stay there. */
  private static final long UNKNOWN_LINE = -BYTES_OF_A_SPOT - 1L;

  private static final int LONGEST_TOTAL = 16;
  private static final Set<String> TOTALS =
      Set.of(
          "total", "totals", "total:", "grand total", "sum", "summe", "gesamt", "totaal", "totale");

  /**
   * What was seen of one file.
   *
   * @param isClean whether DuckDB can read it where it is
   * @param longest the bytes of its longest row, or more
   */
  record Seen(TextFile file, boolean isWhole, boolean isClean, long rows, long longest) {}

  /** The most of a file's start to read. One that is to have {@code spots} is also read there. */
  record Extent(long rows, long bytes, boolean spots) {
    static final Extent WHOLE = new Extent(Long.MAX_VALUE, Long.MAX_VALUE, false);
  }

  private final Evidence[] columns;
  private final Notes notes;
  private final Stop stop;

  Survey(List<String> names, Notes notes, Stop stop) {
    this.columns = new Evidence[names.size()];
    for (int column = 0; column < columns.length; column++) {
      columns[column] = new Evidence(names.get(column));
    }
    this.notes = notes;
    this.stop = stop;
  }

  List<Evidence> columns() {
    return List.of(columns);
  }

  /** A file that must be copied is read whole. */
  Seen add(TextFile file, Extent extent) throws IOException {
    long count = 0;
    long longest = 0;
    boolean multiLine = false;
    boolean hasMissing = false;
    try (TableRows rows = TableRows.of(file, notes)) {
      Records row = rows.current();
      Cell total = null;
      for (long before = 0; rows.next(); before = row.bytesRead()) {
        total = add(file, rows);
        multiLine |= row.isMultiLine();
        longest = Math.max(longest, row.bytesRead() - before);
        if (!hasMissing && rows.missingBefore() > 0) {
          hasMissing = true;
          notes.warn(
              new Cell(file.source(), row.line() - rows.missingBefore(), ""),
              "in a table of one column, an empty line between values is read as NULL");
        }
        if (++count % ROWS_BETWEEN_CHECKS == 0) {
          stop.check();
        }
        if ((count >= extent.rows || row.bytesRead() >= extent.bytes)
            && file.startsClean()
            && rows.firstIrregular() == 0) {
          boolean clean = !extent.spots || multiLine || spotsAreClean(file, row.lineEnd());
          return clean ? new Seen(file, false, true, count, longest) : add(file, Extent.WHOLE);
        }
      }
      warnOfTotal(total);
      return new Seen(file, true, file.startsClean() && rows.firstIrregular() == 0, count, longest);
    }
  }

  /** Gives the row if it says that it is a total. */
  private @Nullable Cell add(TextFile file, TableRows rows) {
    Records row = rows.current();
    for (int column = 0; column < columns.length; column++) {
      columns[column].add(row, column, file.source());
    }
    boolean isTotal =
        columns.length > 1
            && row.end(0) <= LONGEST_TOTAL
            && "TSGtsg".indexOf(row.bytes()[0]) >= 0
            && TOTALS.contains(row.text(0).strip().toLowerCase(Locale.ROOT));
    return isTotal ? rows.cell() : null;
  }

  private void warnOfTotal(@Nullable Cell lastRow) {
    if (lastRow != null) {
      notes.warn(lastRow, "the last row %s looks like a total, but is read as any other row");
    }
  }

  /** Looks at some lines further on, and at the last. */
  private boolean spotsAreClean(TextFile file, int lineEnd) throws IOException {
    if (file.source().packing() != FileBytes.Packing.NONE) {
      return true;
    }
    try (var in = new RandomAccessFile(file.source().path(), "r")) {
      byte[] bytes = new byte[(int) Math.min(in.length(), BYTES_OF_A_SPOT)];
      for (int spot = 1; spot <= SPOTS && bytes.length < in.length(); spot++) {
        in.seek((in.length() - bytes.length) * spot / SPOTS);
        in.readFully(bytes);
        int from = 0;
        int to = bytes.length;
        while (from < to && bytes[from++] != '\n') {}
        while (spot < SPOTS && to > from && bytes[to - 1] != '\n') {
          to--;
        }
        UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, from, to - from));
        var lines = new ByteArrayInputStream(bytes, from, to - from);
        var rows =
            TableRows.within(file, new Records(lines, file.dialect(), UNKNOWN_LINE, false), notes);
        Cell total = null;
        while (rows.next()) {
          total = add(file, rows);
        }
        warnOfTotal(spot == SPOTS ? total : null);
        int ending = rows.current().lineEnd();
        if (rows.firstIrregular() != 0 || (ending != 0 && ending != lineEnd)) {
          return false;
        }
      }
      return true;
    }
  }

  /** The first row of a file that is unlike those seen, in its shape or in one of these columns. */
  Optional<String> firstSurprise(TextFile file, List<Boolean> typed) throws IOException {
    List<Integer> states = new ArrayList<>();
    for (Evidence column : columns) {
      states.add(column.state());
    }
    try (TableRows rows = TableRows.of(file, notes)) {
      while (rows.next() && rows.firstIrregular() == 0) {
        Records row = rows.current();
        for (int column = 0; column < columns.length; column++) {
          if (typed.get(column)
              && columns[column].add(row, column, file.source())
              && columns[column].state() != states.get(column)) {
            var cell = new Cell(file.source(), row.line(), row.text(column));
            return Optional.of(
                "%s: %s in column %s is unlike the values"
                    .formatted(cell.place(), cell.shown(), columns[column].name()));
          }
        }
      }
      return rows.firstIrregular() == 0
          ? Optional.empty()
          : Optional.of(
              file.source().place(rows.firstIrregular())
                  + ": this line is empty, or is quoted or ended otherwise than the lines");
    }
  }
}
