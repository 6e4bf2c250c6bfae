package dev.furrow.engine.storage;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.api.SqlType.Kind;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.FurrowException;
import java.util.Set;
import java.util.UUID;

/** The type of Iceberg's format 2 that holds each SQL type exactly, and the SQL there and back. */
public final class StoredTypes {
  private StoredTypes() {}

  /** Refuses a column that cannot be stored, by its name. */
  static SqlType of(Field column) {
    return of(column.name(), column.type());
  }

  private static SqlType of(String column, SqlType type) {
    SqlType nested = Types.withParts(type, part -> of(column, part));
    return switch (type.kind()) {
      case BOOLEAN,
          BIGINT,
          FLOAT,
          DOUBLE,
          DECIMAL,
          DATE,
          TIME,
          TIMESTAMP,
          TIMESTAMPTZ,
          BLOB,
          UUID ->
          type;
      case TINYINT, SMALLINT, INTEGER, UTINYINT, USMALLINT -> SqlType.INTEGER;
      case UINTEGER -> SqlType.BIGINT;
      case UBIGINT -> SqlType.decimal(20, 0);
      case TIMESTAMP_S, TIMESTAMP_MS -> SqlType.TIMESTAMP;
      case VARCHAR, JSON, ENUM -> SqlType.VARCHAR;
      case GEOMETRY -> SqlType.BLOB;
      case LIST, ARRAY, MAP -> nested;
      default -> {
        if (type.kind() != Kind.STRUCT || type.children().isEmpty()) {
          throw FurrowException.of(
              "the column %s holds %s, which Iceberg and Parquet cannot hold exactly; cast it%s"
                  .formatted(column, type, advice(type)));
        }
        yield nested;
      }
    };
  }

  /** As in a table of DuckDB's, the type of a bare NULL becomes INTEGER. */
  public static SqlType declared(SqlType type) {
    if (type.kind() == Kind.NULL) {
      return SqlType.INTEGER;
    }
    return Types.holds(type, part -> part.kind() == Kind.NULL)
        ? Types.withParts(type, StoredTypes::declared)
        : type;
  }

  private static String advice(SqlType type) {
    return switch (type.kind()) {
      case HUGEINT, UHUGEINT, BIGNUM -> " to BIGINT or DECIMAL(38, 0)";
      case TIMESTAMP_NS, TIMESTAMPTZ_NS, TIME_NS -> " to microseconds, or keep epoch_ns() of it";
      case VARIANT, UNION -> " to JSON";
      default -> " to VARCHAR";
    };
  }

  /** Whether stored values are equal and ordered just as the column's are. */
  public static boolean keepsOrder(SqlType type) {
    return type.children().isEmpty()
        && type.collation().isEmpty()
        && !Set.of(Kind.JSON, Kind.ENUM, Kind.GEOMETRY).contains(type.kind());
  }

  static boolean hasBuckets(SqlType type) {
    return type.kind() == Kind.ENUM
        || (keepsOrder(type) && !type.isFloatingPoint() && type.kind() != Kind.BOOLEAN);
  }

  static String store(String value, Field column) {
    return column.type().kind() == Kind.GEOMETRY
        ? "st_aswkb(" + value + ")"
        : Wire.typed(value, of(column));
  }

  static String restore(String value, SqlType type) {
    return Wire.typed(type.kind() == Kind.GEOMETRY ? "st_geomfromwkb(" + value + ")" : value, type);
  }
}
