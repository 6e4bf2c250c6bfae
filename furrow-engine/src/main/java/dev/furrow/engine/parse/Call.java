package dev.furrow.engine.parse;

import dev.furrow.api.Input;
import dev.furrow.engine.error.Place;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A call as it was written. */
public record Call(Token name, List<On> inputs, List<ClauseText> clauses)
    implements Fragment.Table {

  /**
   * One input.
   *
   * @param table what can follow FROM, with its alias
   * @param uses the CTEs outside the call that the input may read
   * @param outerCtes the names of all CTEs around the call, in lower case
   */
  public record On(
      Token keyword,
      Fragment table,
      Optional<Token> alias,
      Input.Distribution distribution,
      List<Expression> keys,
      List<Ordering> order,
      List<Fragment.SharedQuery> uses,
      Set<String> outerCtes) {}

  /**
   * A key or an argument.
   *
   * @param name the column that it would name, if it is only a name
   * @param constant whether it is a bare number or string
   */
  public record Expression(SqlText text, Token first, Optional<String> name, boolean constant) {}

  /** An ORDER BY term. What it leaves out comes from the session's settings. */
  public record Ordering(
      Expression expression, Optional<Boolean> descending, Optional<Boolean> nullsFirst) {}

  public record ClauseText(String name, Place place, List<Expression> arguments) {}
}
