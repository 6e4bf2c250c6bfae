package dev.furrow.engine.parse;

import dev.furrow.engine.parse.Tokens.Stretch;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads as much of a statement about a table as Furrow needs, should that table be laid out. */
public final class TableParser {
  private final Tokens tokens;
  private final TokenReader reader;

  private TableParser(Tokens tokens, int from) {
    this.tokens = tokens;
    this.reader = new TokenReader(tokens, from);
  }

  /** Faults outside Furrow's own clauses are left for DuckDB to report. */
  public static Optional<TableStatement> parse(Tokens tokens, int from) {
    return tokens.isBalanced()
        ? Optional.ofNullable(new TableParser(tokens, from).statement())
        : Optional.empty();
  }

  private @Nullable TableStatement statement() {
    if (reader.accept("CREATE")) {
      return create();
    }
    if (reader.accept("OPTIMIZE")) {
      reader.accept("TABLE");
      if (!reader.peek().isName()) {
        throw reader.peek().expected("a table");
      }
      Stretch target = name();
      expectEnd();
      return new TableStatement.Optimize(target);
    }
    if (reader.accept("DROP")) {
      return drop();
    }
    if (reader.accept("ALTER", "TABLE")) {
      reader.accept("IF", "EXISTS");
      Stretch target = name();
      return reader.accept("RENAME", "TO") && reader.at == tokens.size() - 1
          ? new TableStatement.Rename(target, reader.peek())
          : new TableStatement.Refused(
              target,
              "ALTER TABLE can only rename it; change its columns with CREATE OR REPLACE TABLE");
    }
    if (reader.accept("COMMENT", "ON", "TABLE")) {
      return new TableStatement.Comment(name(), until());
    }
    if (reader.accept("COMMENT", "ON", "COLUMN")) {
      Stretch column = name();
      return new TableStatement.Refused(
          new Stretch(tokens, column.from(), Math.max(column.from(), column.to() - 2)),
          "its columns take no comments");
    }
    if (reader.accept("COPY")) {
      Stretch target = name();
      Stretch rest = rest();
      bracketed();
      return reader.peek().is("FROM") ? new TableStatement.CopyInto(target, rest) : null;
    }
    return change(reader.peek().is("WITH") ? ctes() : none());
  }

  /** A CTE's body is the last thing before the statement itself. */
  private Stretch ctes() {
    int start = reader.at;
    while (reader.at < tokens.size()
        && !(tokens.get(reader.at - 1).is(")") && !reader.peek().isAny(",", "AS", "USING"))) {
      reader.at = tokens.after(reader.at);
    }
    return new Stretch(tokens, start, reader.at);
  }

  private @Nullable TableStatement create() {
    boolean replace = reader.accept("OR", "REPLACE");
    Token lifetime = reader.peek();
    boolean temporary = reader.accept("TEMP") || reader.accept("TEMPORARY");
    if (reader.accept("VIEW") || reader.accept("RECURSIVE", "VIEW")) {
      return replace && !temporary ? new TableStatement.Refused(name(), "it is no view") : null;
    }
    if (reader.peek().isAny("UNIQUE", "INDEX")) {
      return index();
    }
    if (!reader.accept("TABLE")) {
      return null;
    }
    boolean ifAbsent = reader.accept("IF", "NOT", "EXISTS");
    Stretch target = name();
    Stretch rest = rest();
    Stretch columns = bracketed();
    if (target.isEmpty() || !reader.peek().isAny("CLUSTERED", "SORTED", "INTO")) {
      return temporary || !replace
          ? null
          : new TableStatement.Create(
              target, true, ifAbsent, columns, Optional.empty(), none(), rest);
    }
    if (temporary) {
      throw lifetime.error("a laid-out table cannot be temporary; without --db, none is kept");
    }
    TableStatement.LayoutText layout = layout();
    if (columns.isEmpty() || reader.at < tokens.size()) {
      reader.expect("AS");
      if (reader.at == tokens.size()) {
        throw reader.peek().expected("a query");
      }
    }
    return new TableStatement.Create(
        target, replace, ifAbsent, columns, Optional.of(layout), rest(), rest);
  }

  private TableStatement.LayoutText layout() {
    List<Token> keys = new ArrayList<>();
    List<TableStatement.Sorting> order = new ArrayList<>();
    Token buckets = null;
    while (true) {
      if (keys.isEmpty() && reader.accept("CLUSTERED")) {
        reader.expect("BY");
        reader.bracketed(() -> keys.add(reader.name("a column")));
      } else if (order.isEmpty() && reader.accept("SORTED")) {
        reader.expect("BY");
        reader.bracketed(
            () ->
                order.add(
                    new TableStatement.Sorting(
                        reader.name("a column"),
                        !reader.accept("ASC") && reader.accept("DESC"),
                        !reader.accept("NULLS", "LAST") && reader.accept("NULLS", "FIRST"))));
      } else if (buckets == null && reader.accept("INTO")) {
        buckets = reader.peek();
        if (buckets.kind() != Token.Kind.NUMBER) {
          throw buckets.expected("a number of buckets, from 1 up");
        }
        reader.at++;
        if (!reader.accept("BUCKET")) {
          reader.expect("BUCKETS");
        }
      } else if (buckets != null && keys.isEmpty()) {
        throw buckets.error("buckets need CLUSTERED BY, which says what picks a row's bucket");
      } else {
        return new TableStatement.LayoutText(keys, order, Optional.ofNullable(buckets));
      }
    }
  }

  private @Nullable TableStatement index() {
    boolean unique = reader.accept("UNIQUE");
    reader.accept("INDEX");
    boolean ifAbsent = reader.accept("IF", "NOT", "EXISTS");
    Token name = tokens.get(reader.at++);
    if (!name.isName() || !reader.accept("ON")) {
      return null;
    }
    Stretch target = name();
    List<Token> columns = names(bracketed());
    return unique || columns.isEmpty() || reader.at < tokens.size()
        ? new TableStatement.Refused(
            target, "its index is a list of plain columns, with no UNIQUE, expression or option")
        : new TableStatement.CreateIndex(target, name, ifAbsent, columns);
  }

  private @Nullable TableStatement drop() {
    Token kind = tokens.get(reader.at++);
    reader.accept("IF", "EXISTS");
    Stretch target = name();
    if (reader.at + (reader.peek().isAny("CASCADE", "RESTRICT") ? 1 : 0) != tokens.size()) {
      return null;
    }
    if (kind.is("VIEW")) {
      return new TableStatement.Refused(target, "it is no view; use DROP TABLE");
    }
    return kind.is("TABLE")
        ? new TableStatement.Drop(target)
        : kind.is("INDEX") ? new TableStatement.DropIndex(target) : null;
  }

  private @Nullable TableStatement change(Stretch with) {
    if (reader.accept("INSERT", "OR") || reader.accept("MERGE")) {
      until("INTO");
      reader.accept("INTO");
      return keyless(name());
    }
    if (reader.accept("INSERT", "INTO")) {
      return insert(with);
    }
    boolean updates = reader.accept("UPDATE");
    if (!updates
        && !reader.accept("DELETE", "FROM")
        && !reader.accept("TRUNCATE", "TABLE")
        && !reader.accept("TRUNCATE")) {
      return null;
    }
    Stretch target = name();
    boolean named =
        reader.accept("AS")
            || (!reader.peek().is("SET") && Keywords.startsAlias(tokens, reader.at));
    Token alias = named ? tokens.get(reader.at++) : target.last();
    Stretch assignments = updates ? clause("SET", "FROM", "WHERE", "RETURNING") : none();
    Stretch joined = clause(updates ? "FROM" : "USING", "WHERE", "RETURNING");
    Stretch condition = clause("WHERE", "RETURNING");
    var frame = new TableStatement.Frame(with, alias, clause("RETURNING"));
    return reader.at != tokens.size() || (updates && assignments.isEmpty())
        ? null
        : new TableStatement.Rewrite(target, frame, assignments, joined, condition);
  }

  private TableStatement insert(Stretch with) {
    Stretch target = name();
    Token alias = reader.accept("AS") ? tokens.get(reader.at++) : target.last();
    int start = reader.at;
    boolean byName = !reader.accept("BY", "POSITION") && reader.accept("BY", "NAME");
    boolean listsColumns = reader.peek().is("(") && !tokens.opensQuery(reader.at + 1);
    List<Token> columns = listsColumns ? names(bracketed()) : List.of();
    Stretch query = until("RETURNING");
    if (IntStream.range(query.from(), query.to())
        .anyMatch(
            at ->
                tokens.match(at, "ON", "CONFLICT") && tokens.get(at + 2).isAny("(", "DO", "ON"))) {
      return keyless(target);
    }
    boolean plain =
        !query.first().isAny("VALUES", "DEFAULT")
            && listsColumns != columns.isEmpty()
            && !(byName && listsColumns);
    return new TableStatement.Insert(
        target,
        new TableStatement.Frame(with, alias, clause("RETURNING")),
        columns,
        byName,
        plain ? query : none(),
        new Stretch(tokens, start, query.to()));
  }

  private static TableStatement keyless(Stretch target) {
    return new TableStatement.Refused(
        target,
        "it takes no MERGE, OR REPLACE or ON CONFLICT; use DELETE or UPDATE, and INSERT, within BEGIN and COMMIT");
  }

  /**
   * What follows a keyword. If nothing does, the keyword stays unread, and the statement unknown.
   */
  private Stretch clause(String keyword, String... ends) {
    if (!reader.peek().is(keyword)
        || reader.at == tokens.size() - 1
        || tokens.get(reader.at + 1).isAny(ends)) {
      return none();
    }
    reader.at++;
    return until(ends);
  }

  private Stretch until(String... ends) {
    int start = Math.min(reader.at, tokens.size());
    while (reader.at < tokens.size()
        && (!reader.peek().isAny(ends) || tokens.get(reader.at - 1).isAny("DISTINCT", ".", "AS"))) {
      reader.at = tokens.after(reader.at);
    }
    return new Stretch(tokens, start, Math.min(reader.at, tokens.size()));
  }

  /** Empty if there is none. DuckDB takes a string for a name here. */
  private Stretch name() {
    if (!reader.peek().isName() && !reader.peek().text().startsWith("'")) {
      return none();
    }
    int start = reader.at;
    reader.at = tokens.afterQualifiedName(start);
    return new Stretch(tokens, start, reader.at);
  }

  private Stretch bracketed() {
    int start = reader.at;
    reader.at = reader.peek().is("(") ? tokens.after(start) : start;
    return reader.at == start ? none() : new Stretch(tokens, start, reader.at);
  }

  /** Those in brackets, or none if there is anything else. */
  public static List<Token> names(Stretch list) {
    List<Token> names = new ArrayList<>();
    for (int at = list.from() + 1; at < list.to() - 1; at += 2) {
      if (!list.statement().get(at).isName() || !list.statement().get(at + 1).isAny(",", ")")) {
        return List.of();
      }
      names.add(list.statement().get(at));
    }
    return names;
  }

  private Stretch rest() {
    return new Stretch(tokens, Math.min(reader.at, tokens.size()), tokens.size());
  }

  private Stretch none() {
    return new Stretch(tokens, 0, 0);
  }

  private void expectEnd() {
    if (reader.at < tokens.size()) {
      throw reader.peek().expected("the end");
    }
  }
}
