package dev.furrow.cli;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** RFC 4180 with a header. NULL is an empty field, and empty text is quoted. */
final class CsvPrinter implements Printer {
  private final Writer out;

  CsvPrinter(List<String> names, Writer out) throws IOException {
    this.out = out;
    line(new ArrayList<>(names));
  }

  @Override
  public void print(List<List<@Nullable String>> rows) throws IOException {
    for (List<@Nullable String> row : rows) {
      line(row);
    }
  }

  private void line(List<@Nullable String> values) throws IOException {
    var line = new StringJoiner(",", "", "\n");
    for (String value : values) {
      line.add(
          value == null
              ? ""
              : needsQuotes(value) ? '"' + value.replace("\"", "\"\"") + '"' : value);
    }
    out.write(line.toString());
  }

  private static boolean needsQuotes(String value) {
    return value.isEmpty()
        || value.indexOf(',') >= 0
        || value.indexOf('"') >= 0
        || value.indexOf('\n') >= 0
        || value.indexOf('\r') >= 0;
  }
}
