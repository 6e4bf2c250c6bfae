package dev.furrow.engine.parse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A query as DuckDB has optimized it. It has no views, macros or correlated subqueries, and each
 * column has a name that no other has, so its parts can be put together in other ways as text.
 */
public sealed interface Algebra {
  /** All that it reads. */
  default Stream<Table> tables() {
    if (this instanceof Join join) {
      return Stream.concat(join.left.tables(), join.right.tables());
    }
    if (this instanceof SetOperation operation) {
      return Stream.concat(operation.left.tables(), operation.right.tables());
    }
    if (this instanceof With with) {
      return Stream.concat(with.query.tables(), with.body.tables());
    }
    return this instanceof Select select
        ? select.from.stream().flatMap(Algebra::tables)
        : Stream.of((Table) this);
  }

  /** {@code names} are the columns that it reads. */
  record Expression(String text, Set<String> names) {
    public boolean isColumn() {
      return names.contains(text);
    }
  }

  /**
   * A table, a CTE, VALUES or a table function.
   *
   * @param arguments a function's, each as text
   * @param declared the names of all of its columns under the alias
   * @param used those that are read, and any virtual ones, by the names that they have outside
   */
  record Table(
      Expression source,
      String function,
      List<String> arguments,
      String alias,
      List<String> declared,
      Map<String, String> used)
      implements Algebra {}

  /** {@code kind} is the words between the sides, and each pair of {@code equal} must be so. */
  record Join(
      Algebra left,
      String kind,
      Algebra right,
      Optional<Expression> on,
      List<List<Expression>> equal)
      implements Algebra {}

  /** UNION ALL, EXCEPT or INTERSECT, of sides that have the same names. */
  record SetOperation(String kind, Algebra left, Algebra right, List<String> names)
      implements Algebra {}

  record With(String name, Algebra query, Algebra body) implements Algebra {}

  /** {@code call} has its FILTER, and {@code distinct} the arguments after a DISTINCT. */
  record Aggregate(String function, String call, List<Expression> distinct, boolean ordered) {}

  /** {@code windows} has the PARTITION BY of each. */
  record Item(
      Expression value,
      String name,
      String label,
      List<Aggregate> aggregates,
      List<List<Expression>> windows) {}

  /** {@code how} is the direction and the place of NULLs. */
  record Sort(Expression value, String how) {}

  /** {@code rows} counts those that are skipped too, and is -1 if only DuckDB can tell. */
  record Limit(String text, long rows) {}

  /** {@code sample} and the text of {@code limit} are whole clauses, or empty. */
  record Select(
      Optional<Algebra> from,
      Optional<Expression> where,
      List<Item> items,
      List<Expression> groups,
      List<Expression> distinct,
      String sample,
      List<Sort> order,
      Limit limit)
      implements Algebra {}
}
