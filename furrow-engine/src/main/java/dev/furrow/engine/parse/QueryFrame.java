package dev.furrow.engine.parse;

import java.util.Optional;
import java.util.stream.IntStream;

/** A statement as its query, and the text before and after that. */
public record QueryFrame(String before, String query, String after) {
  /** Of the queries that Furrow rewrites. It leaves VALUES and PIVOT as they are. */
  private static final String[] STARTS = {"SELECT", "FROM", "WITH", "TABLE", "("};

  /** Empty unless it is a query, or a CREATE TABLE, INSERT or COPY that takes the rows of one. */
  public static Optional<QueryFrame> of(Tokens tokens) {
    if (!tokens.isBalanced()) {
      return Optional.empty();
    }
    if (tokens.match(0, "COPY", "(")) {
      return around(tokens, 2, tokens.after(1) - 1);
    }
    if (tokens.get(0).is("CREATE") && Parser.readsRows(tokens, 0)) {
      int as = 0;
      while (as < tokens.size() && !tokens.get(as).is("AS")) {
        as = tokens.after(as);
      }
      return tokens.get(tokens.size() - 1).is("DATA")
          ? Optional.empty()
          : around(tokens, as + 1, tokens.size());
    }
    if (tokens.get(0).is("INSERT")) {
      return TableParser.parse(tokens, 0)
          .filter(TableStatement.Insert.class::isInstance)
          .map(TableStatement.Insert.class::cast)
          .filter(insert -> !insert.query().isEmpty() && insert.frame().returning().isEmpty())
          .flatMap(insert -> around(tokens, insert.query().from(), insert.query().to()));
    }
    return around(tokens, 0, tokens.size());
  }

  private static Optional<QueryFrame> around(Tokens tokens, int from, int to) {
    boolean changes =
        IntStream.range(from, to)
            .anyMatch(
                at ->
                    tokens.get(at).isAny("INSERT", "UPDATE", "DELETE", "MERGE", "COPY")
                        && tokens.get(at - 1).isAny(")", "("));
    return from < to && tokens.get(from).isAny(STARTS) && !changes
        ? Optional.of(
            new QueryFrame(
                tokens.text(0, from) + " ",
                tokens.text(from, to).toString(),
                " " + tokens.text(to, tokens.size())))
        : Optional.empty();
  }
}
