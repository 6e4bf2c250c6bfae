package dev.furrow.engine.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.engine.error.Stop;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes delimited UTF-8 text as RFC 4180 has it, with line feeds. */
final class CleanCopy implements Closeable {
  private final OutputStream out;
  private final char delimiter;
  private final byte[] buffer = new byte[FileBytes.BYTES_AT_ONCE];
  private int filled;
  private boolean startsRow = true;

  CleanCopy(Path path, char delimiter) throws IOException {
    this.out = Files.newOutputStream(path);
    this.delimiter = delimiter;
  }

  /** Only its table, with each value as it is spelled. */
  static void write(TextFile file, Path path, Stop stop) throws IOException {
    try (var copy = new CleanCopy(path, file.dialect().delimiterForDuckDb());
        TableRows rows = TableRows.of(file, new Notes(List.of()))) {
      if (file.heading().hasHeader()) {
        // The reader is told the names.
        for (int column = 0; column < file.width(); column++) {
          copy.value("name", false);
        }
        copy.endRow();
      }
      Records row = rows.current();
      while (rows.next()) {
        stop.check();
        for (long missing = 0; missing < rows.missingBefore(); missing++) {
          copy.endRow();
        }
        for (int column = 0; column < file.width(); column++) {
          copy.value(row.bytes(), row.start(column), row.end(column), false);
        }
        copy.endRow();
      }
    }
  }

  void value(String text, boolean quoted) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    value(bytes, 0, bytes.length, quoted);
  }

  private void value(byte[] bytes, int from, int to, boolean alwaysQuoted) throws IOException {
    if (!startsRow) {
      put(delimiter);
    }
    startsRow = false;
    boolean quoted = alwaysQuoted;
    for (int at = from; at < to && !quoted; at++) {
      quoted = bytes[at] == delimiter || bytes[at] == '"' || bytes[at] == '\n' || bytes[at] == '\r';
    }
    if (!quoted) {
      for (int at = from; at < to; at++) {
        put(bytes[at]);
      }
      return;
    }
    put('"');
    for (int at = from; at < to; at++) {
      if (bytes[at] == '"') {
        put('"');
      }
      put(bytes[at]);
    }
    put('"');
  }

  void endRow() throws IOException {
    put('\n');
    startsRow = true;
  }

  private void put(int character) throws IOException {
    if (filled == buffer.length) {
      out.write(buffer);
      filled = 0;
    }
    buffer[filled++] = (byte) character;
  }

  @Override
  public void close() throws IOException {
    try (out) {
      out.write(buffer, 0, filled);
    }
  }
}
