package dev.furrow.engine.parse;

import dev.furrow.api.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Finds the strings, names and functions that stand where DuckDB's grammar has a table. */
public final class TableSites {
  /** An argument of a table function. One that goes by its position has an empty name. */
  public record Argument(String name, String value) {}

  /**
   * The tokens of one table, without its alias.
   *
   * @param isAliased whether the text gives it an alias
   */
  public record Site(Tokens tokens, int from, int to, boolean isAliased) {
    public Token first() {
      return tokens.get(from);
    }

    public Token last() {
      return tokens.get(to - 1);
    }

    public boolean isFunction() {
      return last().is(")");
    }

    /** With its qualifiers, as DuckDB joins them into a path. */
    public String name() {
      var name = new StringJoiner(".");
      for (int at = from; at < (isFunction() ? from + 1 : to); at += 2) {
        name.add(tokens.get(at).name());
      }
      return name.toString();
    }

    public List<Argument> arguments() {
      List<Argument> arguments = new ArrayList<>();
      for (var reader = new TokenReader(tokens, from + 2); reader.at < to - 1; reader.accept(",")) {
        String name = "";
        if (reader.peek().isName() && tokens.get(reader.at + 1).isAny(":", "=")) {
          name = reader.name("an option").name();
          reader.accept(":");
          reader.expect("=");
          reader.accept(">");
        }
        arguments.add(new Argument(name, reader.until("a value", ",", ")").toString()));
      }
      return arguments;
    }

    /** The text to put in its place, given what could follow FROM. */
    public String filledWith(String table, String alias) {
      Token before = tokens.get(from - 1);
      if (before.isAny("DESCRIBE", "DESC", "SHOW", "SUMMARIZE", "TABLE")) {
        return " FROM " + table + " ";
      }
      if (before.is("COPY")) {
        return " (FROM " + table + ") ";
      }
      return " " + table + (isAliased ? " " : " AS " + Sql.identifier(alias) + " ");
    }

    /** {@code TABLE name} takes only a name, so its keyword goes with it. */
    public int start() {
      return (tokens.get(from - 1).is("TABLE") ? tokens.get(from - 1) : first()).start();
    }
  }

  private final Tokens tokens;
  private final List<Site> sites = new ArrayList<>();

  private TableSites(Tokens tokens) {
    this.tokens = tokens;
  }

  /** The tokens are a statement, a query or what follows FROM. */
  public static List<Site> in(Tokens tokens, boolean followsFrom) {
    var finder = new TableSites(tokens);
    if (tokens.isBalanced()) {
      finder.scan(0, tokens.size(), followsFrom);
    }
    return finder.sites;
  }

  private void scan(int from, int to, boolean startsWithTable) {
    boolean inFrom = startsWithTable;
    boolean expectsTable = startsWithTable;
    for (int at = from; at < to; ) {
      Token token = tokens.get(at);
      int next = tokens.after(at);
      boolean isKeyword = !tokens.get(at - 1).is(".");
      if (tokens.opens(at)) {
        scan(at + 1, next - 1, expectsTable && token.is("("));
        expectsTable = false;
      } else if (isKeyword && startsList(at, from)) {
        inFrom = true;
        expectsTable = true;
      } else if (isKeyword && startsOne(at, from)) {
        inFrom = false;
        expectsTable = true;
      } else if (isKeyword && Keywords.endsTableList(token)) {
        inFrom = false;
        expectsTable = false;
      } else if (expectsTable && token.isName() && tokens.get(next).is(":")) {
        next++;
      } else if (expectsTable && !token.is("LATERAL")) {
        next = table(at);
        expectsTable = false;
      } else {
        expectsTable |= inFrom && token.is(",");
      }
      at = next;
    }
  }

  private boolean startsList(int at, int levelStart) {
    if (tokens.get(at).is("USING")) {
      return levelStart == 0 && tokens.holdsAny("DELETE", "MERGE") && !tokens.get(at + 1).is("(");
    }
    if (!tokens.get(at).is("FROM")) {
      return tokens.get(at).is("JOIN");
    }
    return !tokens.get(at - 1).is("DELETE")
        && !(tokens.get(at - 1).is("DISTINCT") && tokens.get(at - 2).isAny("IS", "NOT"))
        && !tokens.get(levelStart - 2).isAny("extract", "trim", "substring", "overlay")
        && !(levelStart == 0 && tokens.get(Parser.subject(tokens)).isAny("COPY", "INSTALL"));
  }

  private boolean startsOne(int at, int levelStart) {
    Token token = tokens.get(at);
    boolean startsQuery =
        at == levelStart
            || at == Parser.subject(tokens)
            || tokens.get(at - 1).isAny("AS", ")", "UNION", "ALL", "DESCRIBE", "SUMMARIZE");
    return startsQuery
        && (token.isAny("DESCRIBE", "SUMMARIZE", "TABLE")
            || Keywords.isPivot(token)
            || (at == 0 && token.isAny("DESC", "SHOW"))
            || (token.is("COPY") && tokens.get(at + 2).is("TO")))
        && !tokens.get(at + 1).isAny("(", ",");
  }

  /** Gives where to go on, which for a function is at its arguments, as they may hold queries. */
  private int table(int at) {
    Token first = tokens.get(at);
    if (!first.isName() && !first.text().startsWith("'")) {
      return at + 1;
    }
    int afterName = first.isName() ? tokens.afterQualifiedName(at) : at + 1;
    boolean isFunction = tokens.get(afterName).is("(");
    if (isFunction && afterName > at + 1) {
      return afterName;
    }
    int end = isFunction ? tokens.after(afterName) : afterName;
    sites.add(
        new Site(tokens, at, end, tokens.get(at - 1).is(":") || Keywords.startsAlias(tokens, end)));
    return afterName;
  }
}
