package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * A cursor over the records of delimited UTF-8 text, which makes no object for a value. Unlike a
 * general reader, it also tells where the text departs from what DuckDB's reader takes.
 */
final class Records implements Closeable {
  /** Bounds the memory that an unclosed quote takes. */
  private static final int LONGEST = 1 << 25;

  private static final int END = -1;
  private static final int OLD_END_OF_FILE = 0x1A;

  /** A quote that leaves the end of its value in doubt. */
  static final class BadQuote extends IOException {
    private static final long serialVersionUID = 1L;

    final long line;

    BadQuote(long line, String message) {
      super(message);
      this.line = line;
    }
  }

  private final InputStream in;
  private final CsvDialect dialect;
  private final boolean countsRows;
  private final byte[] buffer = new byte[FileBytes.BYTES_AT_ONCE];
  private int position;
  private int filled;
  private long passed;

  private byte[] values = new byte[1024];
  private int length;
  private int[] ends = new int[16];
  private boolean[] quoted = new boolean[16];
  private int width;
  private long line;
  private long nextLine;
  private int lineEnd;
  private boolean irregular;
  private boolean multiLine;

  /** One that {@code countsRows} does not count the line ends within values. */
  Records(InputStream in, CsvDialect dialect, long firstLine, boolean countsRows) {
    this.in = in;
    this.dialect = dialect;
    this.nextLine = firstLine;
    this.countsRows = countsRows;
  }

  /** Moves on to a line, whatever quotes are on the way. */
  void skipTo(long wanted) throws IOException {
    while (nextLine < wanted && peek() != END) {
      if (countsRows) {
        next();
      } else {
        endLine(take());
      }
    }
  }

  boolean next() throws IOException {
    if (peek() == END) {
      return false;
    }
    line = nextLine;
    length = 0;
    width = 0;
    irregular = false;
    multiLine = false;
    int after;
    do {
      after = value();
    } while (after == dialect.delimiter());
    int ending = endLine(after);
    irregular |= ending != 0 && lineEnd != 0 && ending != lineEnd;
    lineEnd = lineEnd == 0 ? ending : lineEnd;
    return true;
  }

  /** Gives the kind of line end that a byte starts, or 0. */
  private int endLine(int first) throws IOException {
    if (first != '\r' && first != '\n') {
      return 0;
    }
    nextLine++;
    return first == '\r' && peek() == '\n' ? first + take() : first;
  }

  /** Reads one value, and gives the byte that ends it. */
  private int value() throws IOException {
    int start = length;
    while (peek() == ' ' && dialect.delimiter() != ' ') {
      append(take());
    }
    boolean inQuotes = false;
    if (peek() == dialect.quote()) {
      irregular |= length > start;
      inQuotes = quotedValue(start);
    } else if (dialect.padded()) {
      length = start;
    }
    int after = rest();
    while (dialect.padded() && !inQuotes && length > start && values[length - 1] == ' ') {
      length--;
    }
    if (width == ends.length) {
      ends = Arrays.copyOf(ends, 2 * width);
      quoted = Arrays.copyOf(quoted, 2 * width);
    }
    quoted[width] = inQuotes;
    ends[width++] = length;
    return after;
  }

  private int rest() throws IOException {
    int delimiter = dialect.delimiter();
    while (peek() != END) {
      reserve(filled - position);
      byte[] from = buffer;
      byte[] to = values;
      int written = length;
      for (int at = position, limit = filled; at < limit; at++) {
        byte next = from[at];
        if (next == delimiter || next == '\n' || next == '\r') {
          position = at + 1;
          length = written;
          return next;
        }
        to[written++] = next;
      }
      position = filled;
      length = written;
    }
    return END;
  }

  /** False if the quotes are part of the value, as in {@code "Blue" by Joni Mitchell}. */
  private boolean quotedValue(int start) throws IOException {
    int quote = take();
    long opened = nextLine;
    boolean simple = true;
    length = start;
    for (int next = take(); next != quote || peek() == quote; next = take()) {
      if (next == END || length >= LONGEST - FileBytes.BYTES_AT_ONCE) {
        throw new BadQuote(opened, "a quote is never closed");
      }
      boolean escapes =
          next == quote
              || (next == '\\' && dialect.backslashes() && (peek() == quote || peek() == '\\'));
      append(escapes ? take() : next);
      if (next == '\n' || (next == '\r' && peek() != '\n')) {
        multiLine = true;
        nextLine += countsRows ? 0 : 1;
      }
      simple &= !escapes && next != dialect.delimiter();
    }
    int closed = length;
    while (peek() == ' ' && dialect.delimiter() != ' ') {
      append(take());
      irregular = true;
    }
    int after = peek();
    if (after == dialect.delimiter() || after == '\n' || after == '\r' || after == END) {
      length = closed;
      return true;
    }
    if (nextLine > opened) {
      throw new BadQuote(opened, "a quote is not closed before the next, in line " + nextLine);
    }
    if (!simple || (closed > start && values[closed - 1] == '\\')) {
      throw new BadQuote(opened, "text follows a closing quote");
    }
    insert(closed, quote);
    insert(start, quote);
    irregular = true;
    return false;
  }

  private void insert(int at, int character) throws IOException {
    append(0);
    System.arraycopy(values, at, values, at + 1, length - 1 - at);
    values[at] = (byte) character;
  }

  private void append(int character) throws IOException {
    reserve(1);
    values[length++] = (byte) character;
  }

  private void reserve(int more) throws IOException {
    if (length + more > values.length) {
      if (length + more > LONGEST) {
        throw new IOException("line " + line + " is longer than the limit of 32 MiB");
      }
      values = Arrays.copyOf(values, Math.min(LONGEST, 2 * (length + more)));
    }
  }

  private int peek() throws IOException {
    return position < filled || refill() ? buffer[position] & 0xFF : END;
  }

  private boolean refill() throws IOException {
    passed += filled;
    position = 0;
    filled = in.readNBytes(buffer, 0, buffer.length);
    return filled > 0;
  }

  private int take() throws IOException {
    int next = peek();
    position += next == END ? 0 : 1;
    return next;
  }

  /** Where the record starts. */
  long line() {
    return line;
  }

  long bytesRead() {
    return passed + position;
  }

  int width() {
    return width;
  }

  /** Holds the values side by side, without their quotes. */
  byte[] bytes() {
    return values;
  }

  /** A column past the record's width is empty. */
  int start(int column) {
    return column == 0 ? 0 : end(column - 1);
  }

  int end(int column) {
    return column < width ? ends[column] : length;
  }

  String text(int column) {
    return new String(values, start(column), end(column) - start(column), UTF_8);
  }

  boolean isQuoted(int column) {
    return column < width && quoted[column];
  }

  boolean isEmptyLine() {
    return width == 1 && length == 0;
  }

  boolean isBlankFrom(int column) {
    for (int at = start(column); at < length; at++) {
      if (values[at] != ' ' && values[at] != '\t' && values[at] != OLD_END_OF_FILE) {
        return false;
      }
    }
    return true;
  }

  /** Whether DuckDB would refuse its quotes or its line end, or take them otherwise. */
  boolean isIrregular() {
    return irregular;
  }

  boolean isMultiLine() {
    return multiLine;
  }

  /** Tells the kinds of line end apart: that of the first record. */
  int lineEnd() {
    return lineEnd;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
