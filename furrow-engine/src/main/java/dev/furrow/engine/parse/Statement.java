package dev.furrow.engine.parse;

import java.util.Optional;

/** A statement, as far as Furrow needs to tell one from another. */
public sealed interface Statement {
  /** Any statement of DuckDB's, with or without calls. */
  record Sql(Fragment fragment) implements Statement {}

  /** {@code head} is EXPLAIN with its options. */
  record Explain(SqlText head, Fragment fragment, boolean analyze, Optional<Token> otherOption)
      implements Statement {}

  /**
   * A view whose query holds a call.
   *
   * @param head the text up to the query
   * @param schema what qualifies the view's name, or empty
   */
  record CreateView(SqlText head, String schema, String query, Fragment fragment)
      implements Statement {}

  record ShowFunctions() implements Statement {}

  record DescribeFunction(Token name) implements Statement {}
}
