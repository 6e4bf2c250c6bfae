package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;

/** Finds a file's delimiter and quotes. */
final class DialectGuess {
  /** Of equals the first wins, as it is the less likely to stand within a value. */
  private static final char[] DELIMITERS = {'\t', ';', '|', ','};

  private final FileBytes file;
  private final Charset charset;
  private final FileOptions options;
  private final Notes notes;
  private final String start;

  DialectGuess(FileBytes file, Charset charset, FileOptions options, Notes notes)
      throws IOException {
    this.file = file;
    this.charset = charset;
    this.options = options;
    this.notes = notes;
    try (InputStream in = Utf8Stream.open(file, charset)) {
      this.start = new String(in.readNBytes(FileBytes.BYTES_AT_ONCE), ISO_8859_1);
    }
  }

  /** The first line that may belong to the table. */
  private long firstLine() {
    return 1L + Math.max(options.skip(), statesDelimiter() ? 1 : 0);
  }

  /** As Excel reads it: {@code sep=;}. */
  private boolean statesDelimiter() {
    return start.regionMatches(true, 0, "sep=", 0, 4)
        && start.length() > 5
        && start.charAt(4) < 128
        && (start.charAt(5) == '\n' || start.charAt(5) == '\r');
  }

  /** Quotes are tried on the first {@code limit} bytes. */
  CsvDialect dialect(long limit) throws IOException {
    if (file.isSheet()) {
      return CsvDialect.USUAL;
    }
    CsvDialect dialect = CsvDialect.USUAL;
    if (options.has("quote")) {
      dialect = dialect.withQuote(character(options.text("quote")));
    }
    if (options.has("delimiter")) {
      dialect = dialect.withDelimiter(character(options.text("delimiter")));
    } else {
      dialect = statesDelimiter() ? dialect.withDelimiter(start.charAt(4)) : delimited(dialect);
    }
    if (!options.has("quote") && hasSingleQuotes(dialect, limit)) {
      dialect = dialect.withQuote('\'');
    }
    if (holds("\\" + (char) dialect.quote(), limit)
        && !isEven(dialect, limit)
        && isEven(dialect.withBackslashes(), limit)) {
      dialect = dialect.withBackslashes();
    }
    return isPadded(dialect) ? dialect.withPadding() : dialect;
  }

  private static int character(String option) {
    return option.isEmpty() ? CsvDialect.NONE : option.equals("\\t") ? '\t' : option.charAt(0);
  }

  Records records(CsvDialect dialect) throws IOException {
    return TextFile.records(file, charset, dialect, firstLine());
  }

  private CsvDialect delimited(CsvDialect quoting) throws IOException {
    CsvDialect best = quoting.withDelimiter(CsvDialect.NONE);
    List<EarlyRow> bestRows = List.of();
    int bestScore = 0;
    int rival = 0;
    for (char delimiter : DELIMITERS) {
      if (start.indexOf(delimiter) < 0) {
        continue;
      }
      List<EarlyRow> rows = EarlyRow.first(records(quoting.withDelimiter(delimiter)));
      int score = score(rows, delimiter == ',' && bestScore > 0);
      if (score > bestScore) {
        best = quoting.withDelimiter(delimiter);
        bestRows = rows;
        bestScore = score;
        rival = 0;
      } else if (score > 0 && score == bestScore && best.delimiter() != '\t') {
        rival = delimiter;
      }
    }
    if (bestScore == 0) {
      return best;
    }
    String delimiter = best.delimiter() == '\t' ? "\\t" : Character.toString(best.delimiter());
    if (isOneColumn(bestRows, best.delimiter())) {
      EarlyRow wide = bestRows.stream().filter(row -> row.width() > 1).findFirst().orElseThrow();
      notes.warn(
          new Cell(file, wide.line(), String.join(delimiter, wide.cells())),
          "%s is read as one value, since the first line has only one; else use %s",
          notes.call("delimiter := '" + delimiter + "', skip := " + (wide.line() - 1)));
      return best.withDelimiter(CsvDialect.NONE);
    }
    if (rival != 0) {
      EarlyRow first = bestRows.get(0);
      notes.warn(
          new Cell(file, first.line(), String.join(delimiter, first.cells())),
          "%s is split at '%s', though another delimiter fits too; for that use %s",
          delimiter,
          notes.call("delimiter := '" + (char) rival + "'"));
    }
    return best;
  }

  /** Rows that it splits, and again those that it splits alike. */
  private static int score(List<EarlyRow> rows, boolean commasMayBeDecimal) {
    int usual = EarlyRow.usualWidth(rows);
    int score = 0;
    for (EarlyRow row : rows) {
      if (row.width() > 1 && !(commasMayBeDecimal && hasOnlyDecimalCommas(row))) {
        score += row.width() == usual ? 3 : 2;
      }
    }
    return score;
  }

  private static boolean hasOnlyDecimalCommas(EarlyRow row) {
    String line = String.join(",", row.cells());
    return line.matches("(?s).*[\t;|].*") && !line.matches("(?s).*(?:(?<!\\d),|,(?!\\d)).*");
  }

  /** Whether a first line of one value is a header, and not the title of a wider table. */
  private boolean isOneColumn(List<EarlyRow> rows, int delimiter) {
    if (rows.get(0).width() > 1) {
      return false;
    }
    List<EarlyRow> below = rows.stream().dropWhile(row -> row.width() == 1).toList();
    if (rows.get(0).isComment() && rows.get(rows.size() - below.size() - 1).isComment()) {
      return false;
    }
    boolean numbers =
        delimiter == ','
            && below.stream()
                .allMatch(row -> CellKind.of(String.join(",", row.cells())) != CellKind.TEXT);
    boolean prose =
        !below.get(0).followsBlank()
            && below.stream()
                .allMatch(
                    row ->
                        row.cells().stream()
                            .skip(1)
                            .allMatch(
                                cell ->
                                    cell.startsWith(" ") && CellKind.of(cell) == CellKind.TEXT));
    return numbers
        || prose
        || (below.size() < 2 && !below.get(0).followsBlank())
        || 2 * EarlyRow.countOfWidth(below, 1) >= below.size();
  }

  private boolean hasSingleQuotes(CsvDialect dialect, long limit) throws IOException {
    if (start.indexOf('\'') < 0 || start.indexOf('"') >= 0) {
      return false;
    }
    CsvDialect single = dialect.withQuote('\'');
    try (Records records = records(single)) {
      while (records.bytesRead() < start.length() && records.next()) {
        for (int column = 0; column < records.width(); column++) {
          if (records.isQuoted(column)) {
            boolean fits = !records.isMultiLine() && isEven(single, limit);
            if (fits) {
              notes.warn(
                  new Cell(file, records.line(), records.text(column)),
                  "the apostrophes around %s are taken for quotes; to keep them use %s",
                  notes.call("quote := '\"'"));
            }
            return fits;
          }
        }
      }
      return false;
    } catch (Records.BadQuote e) {
      return false;
    }
  }

  private boolean holds(String pair, long limit) throws IOException {
    if (start.length() < FileBytes.BYTES_AT_ONCE) {
      return start.contains(pair);
    }
    byte[] bytes = new byte[FileBytes.BYTES_AT_ONCE];
    try (InputStream in = Utf8Stream.open(file, charset)) {
      long read = 0;
      for (int count; read < limit && (count = in.readNBytes(bytes, 1, bytes.length - 1)) > 0; ) {
        if (new String(bytes, 0, count + 1, ISO_8859_1).contains(pair)) {
          return true;
        }
        bytes[0] = bytes[count];
        read += count;
      }
      return false;
    }
  }

  /** Whether its quotes close, and no row is wider than usual. */
  private boolean isEven(CsvDialect dialect, long limit) throws IOException {
    int width = EarlyRow.usualWidth(EarlyRow.first(records(dialect)));
    try (Records records = records(dialect)) {
      while (records.bytesRead() < limit && records.next()) {
        if (!records.isBlankFrom(width)) {
          return false;
        }
      }
      return true;
    } catch (Records.BadQuote e) {
      return false;
    }
  }

  private boolean isPadded(CsvDialect dialect) throws IOException {
    int at = start.indexOf(dialect.delimiter());
    if (at < 0 || !start.contains((char) dialect.delimiter() + " ")) {
      return false;
    }
    int spaced = 0;
    int tight = 0;
    try (Records records = records(dialect)) {
      while (records.bytesRead() < start.length() && records.next()) {
        for (int column = 1; column < records.width(); column++) {
          if (!records.isQuoted(column) && records.end(column) > records.start(column)) {
            boolean space = records.bytes()[records.start(column)] == ' ';
            spaced += space ? 1 : 0;
            tight += space ? 0 : 1;
          }
        }
      }
    } catch (Records.BadQuote e) {
      return false;
    }
    return spaced > 0 && tight * 10 <= spaced;
  }
}
