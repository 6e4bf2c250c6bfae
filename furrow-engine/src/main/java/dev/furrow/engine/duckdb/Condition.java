package dev.furrow.engine.duckdb;

import static java.util.stream.Collectors.toSet;

import dev.furrow.api.Sql;
import dev.furrow.engine.parse.SqlText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A test of a table's rows that cannot fail and always gives the same answer, so that it may be
 * made early and more than once.
 *
 * @param sql has a hole for each column, with the column's number
 */
public record Condition(SqlText sql, Set<Integer> columns) {
  private static final Map<String, String> OPERATORS =
      Map.of(
          "COMPARE_EQUAL",
          "=",
          "COMPARE_NOTEQUAL",
          "<>",
          "COMPARE_LESSTHAN",
          "<",
          "COMPARE_GREATERTHAN",
          ">",
          "COMPARE_LESSTHANOREQUALTO",
          "<=",
          "COMPARE_GREATERTHANOREQUALTO",
          ">=",
          "COMPARE_DISTINCT_FROM",
          "IS DISTINCT FROM",
          "COMPARE_NOT_DISTINCT_FROM",
          "IS NOT DISTINCT FROM",
          "CONJUNCTION_AND",
          "AND",
          "CONJUNCTION_OR",
          "OR");

  /** The same test on other columns. */
  public Condition renumbered(IntUnaryOperator number) {
    return new Condition(
        sql.fill(column -> SqlText.hole(number.applyAsInt(column))),
        columns.stream().map(number::applyAsInt).collect(toSet()));
  }

  /** Adds a WHERE to a query whose columns are c0, c1 and so on. */
  public static SqlText filter(SqlText query, List<Condition> conditions) {
    List<SqlText> tests =
        conditions.stream().map(each -> each.sql.fill(column -> SqlText.of("c" + column))).toList();
    return tests.isEmpty()
        ? query
        : SqlText.of("FROM (", query, ") WHERE ", SqlText.join(" AND ", tests));
  }

  /** {@code columns} has the table's column for each that the expression can refer to. */
  static Optional<Condition> of(Json expression, List<Integer> columns) {
    Set<Integer> read = new HashSet<>();
    return sql(expression, columns, read)
        .filter(sql -> !read.contains(-1))
        .map(sql -> new Condition(sql, read));
  }

  private static Optional<SqlText> sql(Json expression, List<Integer> columns, Set<Integer> read) {
    String type = LogicalPlan.type(expression);
    if (LogicalPlan.copyOf(expression) >= 0) {
      int column = columns.get(LogicalPlan.copyOf(expression));
      read.add(column);
      return Optional.of(SqlText.hole(column));
    }
    if (type.equals("VALUE_CONSTANT")) {
      return constant(expression.get("value")).map(SqlText::of);
    }
    List<Json> children = expression.get("children").elements();
    List<SqlText> operands =
        children.stream().flatMap(child -> sql(child, columns, read).stream()).toList();
    if (operands.isEmpty() || operands.size() < children.size()) {
      return Optional.empty();
    }
    SqlText first = operands.get(0);
    SqlText rest = SqlText.join(", ", operands.subList(1, operands.size()));
    Json bounds = expression.get("function_data");
    return Optional.ofNullable(
            switch (type) {
              case "OPERATOR_IS_NULL" -> SqlText.of(first, " IS NULL");
              case "OPERATOR_IS_NOT_NULL" -> SqlText.of(first, " IS NOT NULL");
              case "OPERATOR_NOT" -> SqlText.of("NOT ", first);
              case "COMPARE_IN" -> SqlText.of(first, " IN (", rest, ")");
              case "COMPARE_NOT_IN" -> SqlText.of(first, " NOT IN (", rest, ")");
              case "COMPARE_BETWEEN" ->
                  SqlText.of(
                      first,
                      bounds.get("lower_inclusive").isTrue() ? " >= " : " > ",
                      operands.get(1),
                      " AND ",
                      first,
                      bounds.get("upper_inclusive").isTrue() ? " <= " : " < ",
                      operands.get(2));
              case "BOUND_FUNCTION" -> function(LogicalPlan.function(expression), first, rest);
              default ->
                  OPERATORS.containsKey(type)
                      ? SqlText.join(" " + OPERATORS.get(type) + " ", operands)
                      : null;
            })
        .map(sql -> SqlText.of("(", sql, ")"));
  }

  private static @Nullable SqlText function(String name, SqlText first, SqlText rest) {
    if (name.equals("%")) {
      return rest.toString().matches("'[1-9]\\d*'::\\w*INT\\w*")
          ? SqlText.of(first, " % ", rest)
          : null;
    }
    return Set.of("prefix", "suffix", "contains", "~~", "!~~").contains(name)
        ? SqlText.of(Sql.identifier(name), "(", first, ", ", rest, ")")
        : null;
  }

  /** Only the types whose serialized form reads back exactly. */
  private static Optional<String> constant(Json constant) {
    String type = constant.get("type").get("id").text();
    Json details = constant.get("type").get("type_info");
    String value = constant.get("value").text();
    if (constant.get("is_null").isTrue()
        || !details.get("alias").text().isEmpty()
        || !details.get("collation").text().isEmpty()) {
      return Optional.empty();
    }
    boolean finite = value.matches("-?\\d{1,18}");
    return Optional.ofNullable(
        switch (type) {
          case "BOOLEAN",
              "TINYINT",
              "SMALLINT",
              "INTEGER",
              "BIGINT",
              "UTINYINT",
              "USMALLINT",
              "UINTEGER",
              "DOUBLE" ->
              value.isEmpty() ? null : Sql.string(value) + "::" + type;
          case "VARCHAR" -> value.indexOf(0) < 0 ? Sql.string(value) : null;
          case "DATE" -> value.matches("-?\\d{1,7}") ? "(DATE '1970-01-01' + " + value + ")" : null;
          case "TIMESTAMP" -> finite ? "make_timestamp(" + value + "::BIGINT)" : null;
          case "TIMESTAMP WITH TIME ZONE" ->
              finite ? "make_timestamptz(" + value + "::BIGINT)" : null;
          case "DECIMAL" ->
              finite
                  ? "'%s'::DECIMAL(%s, %s)"
                      .formatted(
                          new BigDecimal(new BigInteger(value), (int) details.get("scale").number())
                              .toPlainString(),
                          (int) details.get("width").number(),
                          (int) details.get("scale").number())
                  : null;
          default -> null;
        });
  }
}
