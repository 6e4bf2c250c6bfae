package dev.furrow.engine.parse;

import dev.furrow.api.Sql;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Follows a select list. DuckDB names a column after its text, which Furrow rewrites if it holds a
 * call, so such a column gets the user's own text as its alias.
 */
final class SelectItems {
  private final Tokens tokens;

  /** Where the current item starts, or -1 outside a select list. */
  private int item = -1;

  SelectItems(Tokens tokens) {
    this.tokens = tokens;
  }

  /** Steps over some tokens, and gives the alias to add if they end an item that needs one. */
  Optional<String> missingAlias(int from, int to, int limit) {
    if (tokens.get(from).is("SELECT")) {
      item =
          tokens.match(to, "DISTINCT", "ON", "(")
              ? tokens.after(to + 2)
              : tokens.skip(tokens.skip(to, "DISTINCT"), "ALL");
    } else if (item >= 0 && tokens.get(from).is(",")) {
      item = to;
    } else if (endsList(from)) {
      item = -1;
    }
    boolean ends = to == limit || tokens.get(to).is(",") || endsList(to);
    if (item < 0 || item >= to || !ends || !tokens.get(to - 1).is(")") || !isUnnamedWithCall(to)) {
      return Optional.empty();
    }
    return Optional.of(" AS " + Sql.identifier(tokens.text(item, to).toString()) + " ");
  }

  private boolean endsList(int at) {
    return (tokens.get(at).is("FROM") && !tokens.get(at - 1).is("DISTINCT"))
        || tokens
            .get(at)
            .isAny(
                "WHERE",
                "GROUP",
                "HAVING",
                "QUALIFY",
                "ORDER",
                "LIMIT",
                "UNION",
                "EXCEPT",
                "INTERSECT",
                "WINDOW",
                "ON",
                "RETURNING",
                "USING");
  }

  private boolean isUnnamedWithCall(int end) {
    for (int at = item; at < end; at = tokens.after(at)) {
      if (tokens.get(at).isAny("REPLACE", "COLUMNS", "UNNEST")) {
        return false;
      }
    }
    boolean prefixed = tokens.get(item + 1).is(":") && !tokens.get(item + 2).is(":");
    return !prefixed && IntStream.range(item, end).anyMatch(tokens::startsCall);
  }
}
