package dev.furrow.api;

import static java.util.stream.Collectors.joining;

import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A SQL type. {@link Contract#type} gives any type by its spelling. */
public final class SqlType implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The family of a type. More may be added. */
  public enum Kind {
    BOOLEAN,
    TINYINT,
    SMALLINT,
    INTEGER,
    BIGINT,
    HUGEINT,
    UTINYINT,
    USMALLINT,
    UINTEGER,
    UBIGINT,
    UHUGEINT,
    BIGNUM,
    FLOAT,
    DOUBLE,
    DECIMAL,
    DATE,
    TIME,
    TIME_NS,
    TIMETZ,
    TIMESTAMP_S,
    TIMESTAMP_MS,
    TIMESTAMP,
    TIMESTAMP_NS,
    TIMESTAMPTZ,
    TIMESTAMPTZ_NS,
    INTERVAL,
    VARCHAR,
    JSON,
    ENUM,
    BLOB,
    BIT,
    UUID,
    GEOMETRY,
    VARIANT,
    LIST,
    ARRAY,
    MAP,
    STRUCT,
    TUPLE,
    UNION,
    /** The type of a bare NULL. */
    NULL,
    /** A type that cannot enter a function, such as an aggregate's state. */
    OTHER
  }

  public static final SqlType BOOLEAN = of(Kind.BOOLEAN);
  public static final SqlType INTEGER = of(Kind.INTEGER);
  public static final SqlType BIGINT = of(Kind.BIGINT);
  public static final SqlType DOUBLE = of(Kind.DOUBLE);
  public static final SqlType VARCHAR = of(Kind.VARCHAR);
  public static final SqlType BLOB = of(Kind.BLOB);
  public static final SqlType DATE = of(Kind.DATE);
  public static final SqlType TIMESTAMP = of(Kind.TIMESTAMP);

  private final Kind kind;
  private final String sql;
  private final List<Field> children;
  private final int precision;
  private final int scale;
  private final String collation;

  private SqlType(
      Kind kind, String sql, List<Field> children, int precision, int scale, String collation) {
    this.kind = kind;
    this.sql = sql;
    this.children = List.copyOf(children);
    this.precision = precision;
    this.scale = scale;
    this.collation = collation;
  }

  private SqlType(Kind kind, String sql, List<Field> children) {
    this(kind, sql, children, 0, 0, "");
  }

  /** The type of a kind that has no parameters. */
  public static SqlType of(Kind kind) {
    return switch (kind) {
      case DECIMAL, ENUM, LIST, ARRAY, MAP, STRUCT, TUPLE, UNION ->
          throw new IllegalArgumentException(kind + " needs parameters");
      case NULL -> new SqlType(kind, "\"NULL\"", List.of());
      default -> new SqlType(kind, kind.name(), List.of());
    };
  }

  public static SqlType decimal(int precision, int scale) {
    if (precision < 1 || precision > 38 || scale < 0 || scale > precision) {
      throw new IllegalArgumentException("no DECIMAL(" + precision + "," + scale + ") exists");
    }
    String sql = "DECIMAL(" + precision + "," + scale + ")";
    return new SqlType(Kind.DECIMAL, sql, List.of(), precision, scale, "");
  }

  /** Text that compares by a collation, such as {@code nocase}. */
  public static SqlType varchar(String collation) {
    return new SqlType(Kind.VARCHAR, "VARCHAR", List.of(), 0, 0, collation);
  }

  public static SqlType enumeration(List<String> labels) {
    String sql = labels.stream().map(Sql::string).collect(joining(", ", "ENUM(", ")"));
    return new SqlType(Kind.ENUM, sql, List.of());
  }

  /** Shapes in a coordinate system, such as {@code OGC:CRS84}. */
  public static SqlType geometry(String system) {
    return new SqlType(Kind.GEOMETRY, "GEOMETRY(" + Sql.string(system) + ")", List.of());
  }

  public static SqlType list(SqlType element) {
    return new SqlType(Kind.LIST, element + "[]", List.of(new Field("element", element)));
  }

  public static SqlType array(SqlType element, int size) {
    String sql = element + "[" + size + "]";
    return new SqlType(Kind.ARRAY, sql, List.of(new Field("element", element)));
  }

  public static SqlType map(SqlType key, SqlType value) {
    List<Field> children = List.of(new Field("key", key), new Field("value", value));
    return new SqlType(Kind.MAP, "MAP(" + key + ", " + value + ")", children);
  }

  public static SqlType struct(List<Field> members) {
    return withMembers(Kind.STRUCT, members);
  }

  public static SqlType union(List<Field> members) {
    return withMembers(Kind.UNION, members);
  }

  /** A struct whose members have no names. */
  public static SqlType tuple(List<SqlType> members) {
    String sql = members.stream().map(SqlType::toString).collect(joining(", ", "TUPLE(", ")"));
    return new SqlType(Kind.TUPLE, sql, members.stream().map(type -> new Field("", type)).toList());
  }

  private static SqlType withMembers(Kind kind, List<Field> members) {
    var sql = new StringJoiner(", ", kind + "(", ")").setEmptyValue(kind.name());
    members.forEach(member -> sql.add(Sql.identifier(member.name()) + " " + member.type()));
    return new SqlType(kind, sql.toString(), members);
  }

  public Kind kind() {
    return kind;
  }

  /** A list's or array's element, a map's key and value, or the members; else nothing. */
  public List<Field> children() {
    return children;
  }

  /** A decimal's digits; else 0. */
  public int precision() {
    return precision;
  }

  /** A decimal's digits after the point; else 0. */
  public int scale() {
    return scale;
  }

  /** Text's collation; else empty. */
  public String collation() {
    return collation;
  }

  public boolean isInteger() {
    return switch (kind) {
      case TINYINT, SMALLINT, INTEGER, BIGINT, HUGEINT, BIGNUM -> true;
      case UTINYINT, USMALLINT, UINTEGER, UBIGINT, UHUGEINT -> true;
      default -> false;
    };
  }

  public boolean isFloatingPoint() {
    return kind == Kind.FLOAT || kind == Kind.DOUBLE;
  }

  public boolean isNumeric() {
    return isInteger() || isFloatingPoint() || kind == Kind.DECIMAL;
  }

  public boolean isText() {
    return kind == Kind.VARCHAR || kind == Kind.JSON || kind == Kind.ENUM;
  }

  /** Whether {@link Row#getLong} can give every value: dates, times, and integers up to BIGINT. */
  public boolean fitsLong() {
    return switch (kind) {
      case TINYINT, SMALLINT, INTEGER, BIGINT, UTINYINT, USMALLINT, UINTEGER -> true;
      default -> timeUnit().isPresent();
    };
  }

  /** For a date, a timestamp or a time without a zone: what {@link Row#getLong} counts. */
  public Optional<Duration> timeUnit() {
    return switch (kind) {
      case DATE -> Optional.of(Duration.ofDays(1));
      case TIMESTAMP_S -> Optional.of(Duration.ofSeconds(1));
      case TIMESTAMP_MS -> Optional.of(Duration.ofMillis(1));
      case TIME, TIMESTAMP, TIMESTAMPTZ -> Optional.of(Duration.ofNanos(1000));
      case TIME_NS, TIMESTAMP_NS, TIMESTAMPTZ_NS -> Optional.of(Duration.ofNanos(1));
      default -> Optional.empty();
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SqlType that
        && sql.equals(that.sql)
        && collation.equals(that.collation)
        && children.equals(that.children);
  }

  @Override
  public int hashCode() {
    return sql.hashCode();
  }

  /** The type as CAST spells it. */
  @Override
  public String toString() {
    return sql;
  }
}
