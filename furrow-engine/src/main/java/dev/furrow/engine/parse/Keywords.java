package dev.furrow.engine.parse;

import java.util.Locale;
import java.util.Set;

/** The little that Furrow must know of DuckDB's keywords to tell where its own constructs end. */
final class Keywords {
  /** Each starts a clause in which a comma leads to no table. */
  private static final Set<String> AFTER_FROM =
      Set.of(
          "SELECT",
          "WITH",
          "WHERE",
          "GROUP",
          "HAVING",
          "WINDOW",
          "QUALIFY",
          "ORDER",
          "LIMIT",
          "RETURNING");

  /** The other words that can follow a table, and so are no alias. */
  private static final Set<String> AFTER_A_TABLE =
      Set.of(
          "OFFSET",
          "FETCH",
          "UNION",
          "INTERSECT",
          "EXCEPT",
          "JOIN",
          "INNER",
          "LEFT",
          "RIGHT",
          "FULL",
          "CROSS",
          "NATURAL",
          "SEMI",
          "ANTI",
          "ASOF",
          "POSITIONAL",
          "ON",
          "USING",
          "TABLESAMPLE",
          "PIVOT",
          "UNPIVOT",
          "TO",
          "FOR",
          "PARTITION",
          "DIMENSION");

  /** Words within an expression that need an operand after them. */
  private static final Set<String> OPERATORS =
      Set.of(
          "AND",
          "OR",
          "NOT",
          "IN",
          "IS",
          "LIKE",
          "ILIKE",
          "GLOB",
          "SIMILAR",
          "TO",
          "ESCAPE",
          "BETWEEN",
          "CASE",
          "WHEN",
          "THEN",
          "ELSE",
          "COLLATE",
          "FROM",
          "DISTINCT",
          "INTERVAL",
          "AT",
          "ANY",
          "ALL",
          "SOME",
          "EXISTS",
          "OVER");

  private Keywords() {}

  static boolean startsAlias(Tokens tokens, int index) {
    Token token = tokens.get(index);
    return token.isName() && !followsTable(token);
  }

  static boolean isPivot(Token word) {
    return word.isAny("PIVOT", "UNPIVOT", "PIVOT_WIDER", "PIVOT_LONGER");
  }

  static boolean endsTableList(Token word) {
    return word.isAny("SET", "VALUES") || AFTER_FROM.contains(upper(word));
  }

  private static boolean followsTable(Token word) {
    return AFTER_FROM.contains(upper(word)) || AFTER_A_TABLE.contains(upper(word));
  }

  /** Whether a bracket after this word may open a query, so that it is no function's name. */
  static boolean takesQuery(Token word) {
    return word.isAny("ARRAY", "LATERAL", "VALUES", "TABLE", "AS")
        || OPERATORS.contains(upper(word))
        || followsTable(word);
  }

  static boolean startsEmptiness(Tokens tokens, int index) {
    return tokens.get(index).isAny("PRUNE", "KEEP") && tokens.match(index + 1, "WHEN", "EMPTY");
  }

  /** Whether a clause starts here: a name and a bracket, straight after a whole operand. */
  static boolean startsClause(Tokens tokens, int index) {
    Token token = tokens.get(index);
    Token before = tokens.get(index - 1);
    boolean afterOperand =
        before.kind() == Token.Kind.SYMBOL
            ? before.isAny(")", "]", "}")
            : !OPERATORS.contains(upper(before)) && !tokens.match(index - 3, "AT", "TIME", "ZONE");
    return afterOperand
        && token.kind() == Token.Kind.WORD
        && tokens.get(index + 1).is("(")
        && !OPERATORS.contains(upper(token));
  }

  private static String upper(Token token) {
    return token.kind() == Token.Kind.WORD ? token.text().toUpperCase(Locale.ROOT) : "";
  }
}
