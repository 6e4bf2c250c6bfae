package dev.furrow.cli;

import dev.furrow.data.JsonWriter;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Session;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An object for each row. Numbers keep all their digits, and nested values stay nested. */
final class JsonLinesPrinter implements Printer {
  private enum Kind {
    BARE,
    JSON,
    NESTED,
    TEXT
  }

  private final Session session;
  private final Writer out;
  private final List<String> typeNames;
  private final List<String> labels;
  private final List<Kind> kinds;

  JsonLinesPrinter(Rows rows, Session session, Writer out) {
    this.session = session;
    this.out = out;
    this.typeNames = rows.typeNames();
    this.labels = rows.names().stream().map(name -> JsonWriter.write(name) + ":").toList();
    this.kinds = typeNames.stream().map(JsonLinesPrinter::kind).toList();
  }

  private static Kind kind(String type) {
    if (type.matches("(?s)(STRUCT|MAP|TUPLE)\\(.*|.*\\]")) {
      return Kind.NESTED;
    }
    if (type.equals("JSON")) {
      return Kind.JSON;
    }
    return Printer.isNumber(type) || type.equals("BOOLEAN") ? Kind.BARE : Kind.TEXT;
  }

  @Override
  public void print(List<List<@Nullable String>> rows) throws IOException {
    List<List<String>> columns =
        IntStream.range(0, labels.size()).mapToObj(column -> column(rows, column)).toList();
    for (int row = 0; row < rows.size(); row++) {
      var line = new StringJoiner(",", "{", "}\n");
      for (int column = 0; column < labels.size(); column++) {
        line.add(labels.get(column) + columns.get(column).get(row));
      }
      out.write(line.toString());
    }
  }

  private List<String> column(List<List<@Nullable String>> rows, int column) {
    List<@Nullable String> texts = new ArrayList<>();
    rows.forEach(row -> texts.add(row.get(column)));
    Kind kind = kinds.get(column);
    List<@Nullable String> json =
        kind == Kind.NESTED || kind == Kind.JSON
            ? session.toJson(texts, typeNames.get(column))
            : texts;
    List<String> values = new ArrayList<>();
    for (int row = 0; row < texts.size(); row++) {
      String text = texts.get(row);
      String value = json.get(row);
      if (text == null) {
        values.add("null");
      } else if (value == null
          || kind == Kind.TEXT
          || (kind == Kind.BARE && (text.endsWith("nan") || text.endsWith("inf")))) {
        values.add(JsonWriter.write(text));
      } else {
        // Within JSON, a line end can only be white space.
        values.add(value.replace('\n', ' ').replace('\r', ' '));
      }
    }
    return values;
  }
}
