package dev.furrow.runner.protocol;

import static dev.furrow.data.JsonWriter.object;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.api.SqlType.Kind;
import dev.furrow.data.Json;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Types and fields as JSON. */
public final class TypeCodec {
  private static final Pattern QUOTED = Pattern.compile("'((?:[^']++|'')*+)'");

  private TypeCodec() {}

  public static Map<String, Object> write(SqlType type) {
    return object(
        "kind",
        type.kind(),
        "sql",
        type.toString(),
        "children",
        writeFields(type.children()),
        "precision",
        type.precision(),
        "scale",
        type.scale(),
        "collation",
        type.collation());
  }

  static List<Map<String, Object>> writeTypes(List<SqlType> types) {
    return types.stream().map(TypeCodec::write).toList();
  }

  public static Map<String, Object> write(Field field) {
    return object("name", field.name(), "type", write(field.type()));
  }

  public static List<Map<String, Object>> writeFields(List<Field> fields) {
    return fields.stream().map(TypeCodec::write).toList();
  }

  public static SqlType type(Json json) {
    Kind kind = Kind.valueOf(json.get("kind").text());
    String sql = json.get("sql").text();
    List<Field> parts = fields(json.get("children"));
    return switch (kind) {
      case DECIMAL -> SqlType.decimal(json.get("precision").integer(), json.get("scale").integer());
      case VARCHAR -> SqlType.varchar(json.get("collation").text());
      case ENUM -> SqlType.enumeration(quoted(sql));
      case GEOMETRY ->
          quoted(sql).stream().findFirst().map(SqlType::geometry).orElse(SqlType.of(kind));
      case LIST -> SqlType.list(parts.get(0).type());
      case ARRAY ->
          SqlType.array(
              parts.get(0).type(),
              Integer.parseInt(sql.substring(sql.lastIndexOf('[') + 1, sql.length() - 1)));
      case MAP -> SqlType.map(parts.get(0).type(), parts.get(1).type());
      case STRUCT -> SqlType.struct(parts);
      case UNION -> SqlType.union(parts);
      case TUPLE -> SqlType.tuple(parts.stream().map(Field::type).toList());
      default -> SqlType.of(kind);
    };
  }

  private static List<String> quoted(String sql) {
    return QUOTED.matcher(sql).results().map(found -> found.group(1).replace("''", "'")).toList();
  }

  static List<SqlType> types(Json json) {
    return json.elements().stream().map(TypeCodec::type).toList();
  }

  public static Field field(Json json) {
    return new Field(json.get("name").text(), type(json.get("type")));
  }

  public static List<Field> fields(Json json) {
    return json.elements().stream().map(TypeCodec::field).toList();
  }
}
