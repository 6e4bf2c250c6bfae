package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;

/** A file, with how it is written and where its table starts. */
record TextFile(
    FileBytes source, Charset charset, CsvDialect dialect, Heading heading, boolean isBlank) {
  /** Trusts the text that follows the first {@code limit} bytes to be like those. */
  static TextFile of(FileBytes source, FileOptions options, long limit, Notes notes)
      throws IOException {
    Charset charset = Encodings.of(source, options, limit, notes);
    var guess = new DialectGuess(source, charset, options, notes);
    CsvDialect dialect = guess.dialect(limit);
    List<EarlyRow> rows = EarlyRow.first(guess.records(dialect));
    if (rows.isEmpty()) {
      // No rows may also mean a bad quote in the first, which this reports.
      try (Records records = guess.records(dialect)) {
        while (records.next() && records.isBlankFrom(0)) {}
      }
    }
    return new TextFile(
        source, charset, dialect, Heading.of(source, rows, options, notes), rows.isEmpty());
  }

  static Records records(FileBytes source, Charset charset, CsvDialect dialect, long firstLine)
      throws IOException {
    var records = new Records(Utf8Stream.open(source, charset), dialect, 1, source.isSheet());
    try {
      records.skipTo(firstLine);
      return records;
    } catch (IOException e) {
      records.close();
      throw e;
    }
  }

  /** From the header on. */
  Records records() throws IOException {
    return records(source, charset, dialect, heading.line());
  }

  int width() {
    return heading.written().size();
  }

  /** Whether DuckDB can read it where it is, if its rows are regular too. */
  boolean startsClean() {
    return charset.equals(UTF_8)
        && dialect.isStandard()
        && heading.line() == 1
        && source.isNamedForItsPacking()
        && !source.isSheet();
  }

  /** Whether one reader and one set of conventions may serve both. */
  boolean isLike(TextFile other) {
    return dialect.delimiter() == other.dialect.delimiter()
        && source.isSheet() == other.source.isSheet()
        && heading.hasHeader() == other.heading.hasHeader()
        && heading.written().equals(other.heading.written());
  }
}
