package dev.furrow.engine.duckdb;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the printed form of lists, structs and maps into JSON. */
public final class NestedJson {
  /** Skips strings, and finds the words that DuckDB writes for numbers which JSON lacks. */
  private static final Pattern NOT_A_NUMBER =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|(-?Infinity|NaN)");

  private NestedJson() {}

  /** Gives null for a value whose text does not read back to the same value. */
  public static List<@Nullable String> convert(
      Link link, List<@Nullable String> texts, String typeName) {
    String list =
        texts.stream().map(text -> text == null ? "NULL" : Sql.string(text)).collect(joining(", "));
    String sql =
        "SELECT CASE WHEN CAST(value AS VARCHAR) = text THEN to_json(value) END FROM (SELECT text, TRY_CAST(text AS %s) AS value FROM (SELECT unnest(CAST([%s] AS VARCHAR[])) AS text))";
    List<@Nullable String> json = new ArrayList<>();
    try {
      for (var row : link.rows(SqlText.of(sql.formatted(typeName, list)))) {
        String value = row.get(0);
        json.add(
            value == null
                ? null
                : NOT_A_NUMBER
                    .matcher(value)
                    .replaceAll(found -> found.group(1) == null ? "$0" : "\"$0\""));
      }
      return json;
    } catch (FurrowException noSuchCast) {
      return Collections.nCopies(texts.size(), null);
    }
  }
}
