package dev.furrow.engine.files;

/**
 * How a file separates and quotes its values.
 *
 * @param backslashes whether a backslash escapes a quote within quotes
 * @param padded whether spaces follow each delimiter, and so belong to no value
 */
record CsvDialect(int delimiter, int quote, boolean backslashes, boolean padded) {
  /** For a delimiter or a quote: no byte is one. */
  static final int NONE = 256;

  static final CsvDialect USUAL = new CsvDialect(',', '"', false, false);

  CsvDialect withDelimiter(int other) {
    return new CsvDialect(other, quote, backslashes, padded);
  }

  CsvDialect withQuote(int other) {
    return new CsvDialect(delimiter, other, backslashes, padded);
  }

  CsvDialect withBackslashes() {
    return new CsvDialect(delimiter, quote, true, padded);
  }

  CsvDialect withPadding() {
    return new CsvDialect(delimiter, quote, backslashes, true);
  }

  /** Whether it is RFC 4180's, apart from its delimiter. */
  boolean isStandard() {
    return quote == '"' && !backslashes && !padded;
  }

  /** DuckDB needs some delimiter, so a single column gets ASCII's unit separator. */
  char delimiterForDuckDb() {
    return (char) (delimiter == NONE ? 0x1F : delimiter);
  }
}
