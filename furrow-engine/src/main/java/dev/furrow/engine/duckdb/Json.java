package dev.furrow.engine.duckdb;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A value in the JSON that DuckDB writes. A full object mapper would slow every start. */
final class Json {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(100_000).build())
          .build();
  private static final Json MISSING = new Json("", Map.of(), List.of());

  private final String text;
  private final Map<String, Json> members;
  private final List<Json> elements;

  private Json(String text, Map<String, Json> members, List<Json> elements) {
    this.text = text;
    this.members = members;
    this.elements = elements;
  }

  /** Reads the value that the text starts with. */
  static Json parse(String json) {
    try (JsonParser parser = FACTORY.createParser(json)) {
      parser.nextToken();
      return read(parser);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Json read(JsonParser parser) throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Json> members = new HashMap<>();
      for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
        parser.nextToken();
        members.put(name, read(parser));
      }
      return new Json("", members, List.of());
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Json> elements = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        elements.add(read(parser));
      }
      return new Json("", Map.of(), elements);
    }
    boolean none = parser.currentToken() == JsonToken.VALUE_NULL;
    return none ? MISSING : new Json(parser.getText(), Map.of(), List.of());
  }

  /** A member; a missing one has no text, members or elements. */
  Json get(String name) {
    return members.getOrDefault(name, MISSING);
  }

  List<Json> elements() {
    return elements;
  }

  String text() {
    return text;
  }

  /** An array's texts, or else this one's own. */
  List<String> texts() {
    return text.isEmpty() ? elements.stream().map(Json::text).toList() : List.of(text);
  }

  double number() {
    return text.isEmpty() ? 0 : Double.parseDouble(text);
  }
}
