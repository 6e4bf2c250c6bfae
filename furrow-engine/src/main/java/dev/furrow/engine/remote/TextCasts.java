package dev.furrow.engine.remote;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.data.ByteValues;
import dev.furrow.data.ValueWriter;
import dev.furrow.data.Values;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Links;
import dev.furrow.engine.duckdb.Streams;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.SqlText;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Has DuckDB turn text that a program wrote into values of their declared types. */
public record TextCasts(Links links, Stop stop) {
  Values cast(Values texts, Field field) {
    SqlType type = field.type();
    if (type.kind() == SqlType.Kind.VARCHAR) {
      return texts;
    }
    Values plain =
        type.isInteger() && type.fitsLong() ? plainIntegers((ByteValues) texts, type) : null;
    if (plain != null) {
      return plain;
    }
    String value = "TRY_CAST(c0 AS %s)".formatted(type);
    String exact = " AND " + isExact("TRY_CAST(c0 AS %s)".formatted(withTextLeaves(type)), type, 0);
    String checked =
        "SELECT CASE WHEN c0 IS NULL OR (%s IS NOT NULL%s) THEN CAST(c0 AS %s) ELSE error(%s || left(c0, 200) || '''') END AS v FROM temp.main.furrow_texts"
            .formatted(
                value,
                exact,
                type,
                Sql.string("%s is %s, and cannot hold '".formatted(field.name(), type)));
    var result = new Batch(List.of(type));
    try (var resources = new Resources()) {
      Link link = links.borrow(resources);
      Queue<Batch> once = new ArrayDeque<>(List.of(new Batch(new Values[] {texts})));
      resources
          .add(new Streams(link, false))
          .addBatches("furrow_texts", List.of(SqlType.VARCHAR), once::poll);
      // One batch is scanned by one thread, so its rows keep their order.

      BatchSource rows =
          resources
              .add(link.run(SqlText.of("SELECT ", Wire.encode("v", type), " FROM (", checked, ")")))
              .batches(List.of(type));
      while (rows.readInto(result)) {
        stop.check();
      }
    } catch (FurrowException e) {
      stop.check();
      throw new FunctionException(e.reason().replaceFirst("^Invalid Input Error: ", ""), e);
    }
    return result.column(0);
  }

  private static SqlType withTextLeaves(SqlType type) {

    return switch (type.kind()) {
      case LIST, ARRAY, MAP, STRUCT -> Types.withParts(type, TextCasts::withTextLeaves);
      default -> SqlType.VARCHAR;
    };
  }

  /** A cast would round 1.5, and drop the time from a date or the offset from a time. */
  private static String isExact(String text, SqlType type, int depth) {
    List<Field> parts = type.children();
    BiFunction<String, Field, String> all =
        (list, part) ->
            "list_bool_and(list_transform(%s, lambda e%s: %s)) IS NOT false"
                .formatted(list, depth, isExact("e" + depth, part.type(), depth + 1));
    String test =
        switch (type.kind()) {
          case LIST, ARRAY -> all.apply(text, parts.get(0));
          case MAP ->
              all.apply("map_keys(" + text + ")", parts.get(0))
                  + " AND "
                  + all.apply("map_values(" + text + ")", parts.get(1));
          case STRUCT ->
              IntStream.range(0, parts.size())
                  .mapToObj(
                      i ->
                          " AND "
                              + isExact(
                                  "struct_extract_at(%s, %s)".formatted(text, i + 1),
                                  parts.get(i).type(),
                                  depth))
                  .collect(joining("", "true", ""));
          case DATE -> "NOT regexp_matches(" + text + ", '\\d[ T][0:.]*[1-9]')";
          case TIME, TIME_NS, TIMESTAMP, TIMESTAMP_S, TIMESTAMP_MS, TIMESTAMP_NS ->
              "NOT regexp_matches(" + text + ", ':[\\d.]+\\s*[+-][0:]*[1-9]')";
          default ->
              type.isInteger()
                  ? "TRY_CAST(%1$s AS DOUBLE) %% 1 = 0 AND NOT regexp_matches(%1$s, '\\.\\d*[1-9]\\d*\\s*$')"
                      .formatted(text)
                  : "true";
        };
    return "(" + text + " IS NULL OR (" + test + "))";
  }

  /** Spares a query for the commonest case. Null if any value needs DuckDB's judgement. */
  private static @Nullable Values plainIntegers(ByteValues texts, SqlType type) {
    Values integers = Values.of(type);
    try {
      for (int row = 0; row < texts.size(); row++) {
        if (texts.isNull(row)) {
          integers.addNull();
        } else {
          ValueWriter.addLong(type, integers, Long.parseLong(texts.text(row)));
        }
      }
      return integers;
    } catch (NumberFormatException | FunctionException e) {
      return null;
    }
  }
}
