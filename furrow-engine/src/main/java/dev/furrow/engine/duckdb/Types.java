package dev.furrow.engine.duckdb;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.api.SqlType.Kind;
import dev.furrow.data.Json;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Asks DuckDB for a query's columns. Only its serialized plans tell collations. */
public final class Types {
  private static final Map<String, Kind> KINDS = kinds();

  private Types() {}

  /** Reads no rows, and a failure leaves the transaction as it was. */
  public static List<Field> describe(Link link, SqlText query) {
    SqlText whole =
        SqlText.of("SELECT \"furrow row\" FROM (", query, ") AS \"furrow row\" LIMIT 0");
    Json answer =
        Json.parse(
            link.value(
                "SELECT json_serialize_plan(%s, optimize := true)"
                    .formatted(Sql.string(whole.toString()))));
    if (answer.get("error").text().equals("true")) {
      throw Errors.of(
          answer.get("error_type").text(), answer.get("error_message").text(), answer, whole);
    }
    List<Json> rows = answer.get("plans").elements().get(0).get("return_types").elements();
    if (rows.isEmpty()) {
      throw FurrowException.of(
          "calls need DuckDB's optimizer: PRAGMA enable_optimizer, and RESET disabled_optimizers");
    }
    return members(rows.get(0).get("type_info"));
  }

  /** Whether a query's names exist. A failure leaves the transaction as it was. */
  public static boolean binds(Link link, String query) {
    Json answer = Json.parse(link.value("SELECT json_serialize_plan(" + Sql.string(query) + ")"));
    return !answer.get("error").isTrue()
        || answer.get("error_message").text().endsWith("does not support serialization");
  }

  /** Whether a type's equality depends on a collation of its own. */
  public static boolean isCollated(SqlType type) {
    return holds(type, part -> !part.collation().isEmpty());
  }

  private static List<Field> members(Json details) {
    return details.get("child_types").elements().stream()
        .map(member -> new Field(member.get("first").text(), type(member.get("second"))))
        .toList();
  }

  private static SqlType type(Json json) {
    Json details = json.get("type_info");
    String alias = details.get("alias").text();
    boolean special = alias.equals("JSON") || alias.equals("AGGREGATE_STATE");
    Kind kind = KINDS.getOrDefault(special ? alias : json.get("id").text(), Kind.OTHER);
    return switch (kind) {
      case DECIMAL ->
          SqlType.decimal((int) details.get("width").number(), (int) details.get("scale").number());
      case VARCHAR -> SqlType.varchar(details.get("collation").text());
      case ENUM -> SqlType.enumeration(details.get("values").texts());
      case LIST -> SqlType.list(type(details.get("child_type")));
      case ARRAY ->
          SqlType.array(type(details.get("child_type")), (int) details.get("size").number());
      case MAP -> {
        List<Field> pair = type(details.get("child_type")).children();
        yield SqlType.map(pair.get(0).type(), pair.get(1).type());
      }
      case STRUCT -> SqlType.struct(members(details));
      case TUPLE -> SqlType.tuple(members(details).stream().map(Field::type).toList());
      case UNION -> SqlType.union(members(details).stream().skip(1).toList());
      case GEOMETRY -> {
        String system = details.get("crs").get("definition").text();
        yield system.isEmpty() ? SqlType.of(kind) : SqlType.geometry(system);
      }
      default -> SqlType.of(kind);
    };
  }

  /** Whether a type, or any type within it, passes a test. */
  public static boolean holds(SqlType type, Predicate<SqlType> test) {
    return test.test(type) || type.children().stream().anyMatch(child -> holds(child.type(), test));
  }

  /**
   * A list, a map or a struct with each of its parts changed. An array becomes a list, and any
   * other type stays.
   */
  public static SqlType withParts(SqlType type, UnaryOperator<SqlType> change) {
    List<Field> parts =
        type.children().stream()
            .map(part -> new Field(part.name(), change.apply(part.type())))
            .toList();
    return switch (type.kind()) {
      case LIST, ARRAY -> SqlType.list(parts.get(0).type());
      case MAP -> SqlType.map(parts.get(0).type(), parts.get(1).type());
      case STRUCT -> SqlType.struct(parts);
      default -> type;
    };
  }

  private static Map<String, Kind> kinds() {
    Map<String, Kind> kinds = new HashMap<>();
    for (Kind kind : Kind.values()) {
      kinds.put(kind.name(), kind);
    }
    kinds.put("TIMESTAMP WITH TIME ZONE", Kind.TIMESTAMPTZ);
    kinds.put("TIME WITH TIME ZONE", Kind.TIMETZ);
    kinds.put("TIMESTAMP_SEC", Kind.TIMESTAMP_S);
    return kinds;
  }
}
