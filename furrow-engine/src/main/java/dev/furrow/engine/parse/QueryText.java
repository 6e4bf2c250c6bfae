package dev.furrow.engine.parse;

import java.util.Optional;
import java.util.function.Function;

/** A query in a procedure's body. An expression such as {@code EXISTS (...)} counts as one. */
public final class QueryText {
  private final Tokens tokens;
  private final int from;
  private final int to;

  QueryText(Tokens tokens, int from, int to) {
    this.tokens = tokens;
    this.from = from;
    this.to = to;
    // Faults in its calls show when the procedure is created.
    new FragmentParser(tokens).parse(from, to);
  }

  /**
   * {@code lifter} is offered its subqueries, and may name a table to read in the place of each.
   */
  public Fragment parse(Function<SqlText, Optional<String>> lifter) {
    Fragment query = new FragmentParser(tokens, lifter).parse(from, to);
    boolean isExpression = tokens.get(from - 2).is("WHILE") && !tokens.startsQuery(from);
    return isExpression ? new Fragment(SqlText.of("SELECT ", query.text()), query.tables()) : query;
  }
}
