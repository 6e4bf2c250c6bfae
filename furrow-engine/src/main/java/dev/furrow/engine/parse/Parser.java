package dev.furrow.engine.parse;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Tells the kinds of statement apart. */
public final class Parser {
  private Parser() {}

  public static Statement parse(Tokens tokens) {
    if (tokens.size() == 2 && tokens.match(0, "SHOW", "FUNCTIONS")) {
      return new Statement.ShowFunctions();
    }
    if (tokens.size() == 3
        && tokens.get(0).isAny("DESCRIBE", "DESC")
        && tokens.get(1).isAny("FUNCTION", "PROCEDURE")) {
      return new Statement.DescribeFunction(tokens.get(2));
    }
    if (tokens.get(0).is("EXPLAIN")) {
      return explain(tokens);
    }
    int kind = kindCreated(tokens);
    return aboutProcedures(tokens, kind)
        .or(() -> FileStatements.parse(tokens))
        .or(() -> setting(tokens))
        .orElseGet(() -> tokens.get(0).is("CALL") ? runnable(tokens, 0) : sql(tokens, kind));
  }

  /** The part of a statement, if any, that defines a table's columns, constraints or indexes. */
  public static Tokens.Stretch tableDefinition(Tokens tokens) {
    int kind = kindCreated(tokens);
    int columns = tokens.afterQualifiedName(tokens.skip(kind + 1, "IF", "NOT", "EXISTS"));
    if (kind > 0
        && tokens.get(kind).is("TABLE")
        && tokens.get(columns).is("(")
        && tokens.isBalanced()) {
      return new Tokens.Stretch(tokens, columns, tokens.after(columns));
    }
    boolean whole =
        tokens.get(0).is("ALTER") || (kind > 0 && tokens.get(kind).isAny("INDEX", "UNIQUE"));
    return new Tokens.Stretch(tokens, 0, whole ? tokens.size() : 0);
  }

  /** Where a CREATE says what it creates; or 0. */
  public static int kindCreated(Tokens tokens) {
    return kindCreated(tokens, 0);
  }

  private static int kindCreated(Tokens tokens, int start) {
    return tokens.get(start).is("CREATE")
        ? tokens.skip(tokens.skip(tokens.skip(start + 1, "OR", "REPLACE"), "TEMP"), "TEMPORARY")
        : 0;
  }

  private static Optional<Statement> aboutProcedures(Tokens tokens, int kind) {
    if (tokens.get(0).is("CREATE") && tokens.get(kind).is("PROCEDURE")) {
      int name = tokens.skip(kind + 1, "IF", "NOT", "EXISTS");
      return Optional.of(
          new Statement.CreateProcedure(
              new ProcedureParser(tokens, name).parse(),
              tokens.match(1, "OR"),
              name > kind + 1,
              tokens.get(kind - 1).isAny("TEMP", "TEMPORARY")));
    }
    if (tokens.match(0, "DROP", "PROCEDURE")) {
      int name = tokens.skip(2, "IF", "EXISTS");
      return Optional.of(new Statement.DropProcedure(lastName(tokens, name), name > 2));
    }
    int shown = tokens.skip(1, "CREATE");
    if (tokens.get(0).is("SHOW") && tokens.get(shown).is("PROCEDURE")) {
      return Optional.of(new Statement.ShowProcedure(lastName(tokens, shown + 1)));
    }
    return tokens.size() == 2 && tokens.match(0, "SHOW", "PROCEDURES")
        ? Optional.of(new Statement.ShowProcedures())
        : Optional.empty();
  }

  private static Token lastName(Tokens tokens, int at) {
    if (!tokens.get(at).isName()) {
      throw tokens.get(at).expected("a procedure's name");
    }
    if (at + 1 < tokens.size()) {
      throw tokens.get(at + 1).expected("the end");
    }
    return tokens.get(at);
  }

  private static Optional<Statement> setting(Tokens tokens) {
    int name = tokens.skip(1, "SESSION");
    if (!tokens.get(0).isAny("SET", "RESET")
        || !tokens.get(name).name().toLowerCase(Locale.ROOT).startsWith("furrow_")) {
      return Optional.empty();
    }
    boolean sets = tokens.get(0).is("SET");
    if (sets
        ? !tokens.get(name + 1).isAny("=", "TO") || tokens.size() != name + 3
        : tokens.size() != name + 1) {
      throw tokens.get(name + 1).expected(sets ? "= and one value" : "the end");
    }
    return Optional.of(
        new Statement.Configure(
            tokens.get(name), sets ? Optional.of(tokens.get(name + 2)) : Optional.empty()));
  }

  private static Statement runnable(Tokens tokens, int from) {
    Supplier<Statement> sql = () -> new Statement.Sql(fragment(tokens, from));
    return tokens.get(from).is("CALL") && tokens.get(from + 2).is("(")
        ? new Statement.Invoke(new Invocation(tokens, from + 1), sql)
        : sql.get();
  }

  private static Statement sql(Tokens tokens, int kind) {
    Fragment fragment = fragment(tokens, 0);
    if (fragment.tables().isEmpty()) {
      return new Statement.Sql(fragment);
    }
    boolean creates = tokens.get(0).is("CREATE");
    if (creates && tokens.get(kind).is("VIEW")) {
      return view(tokens, tokens.skip(kind + 1, "IF", "NOT", "EXISTS"));
    }
    if (tokens.get(0).is("PREPARE") || (creates && !tokens.get(kind).is("TABLE"))) {
      throw tokens
          .get(0)
          .error("a call cannot be kept in a macro or a prepared statement; keep it in a view");
    }
    return new Statement.Sql(fragment);
  }

  /** Where the statement starts that an EXPLAIN or a PREPARE holds; else 0. */
  public static int subject(Tokens tokens) {
    if (tokens.get(0).is("PREPARE")) {
      return tokens.get(2).is("AS") ? 3 : 0;
    }
    return tokens.get(0).is("EXPLAIN") ? ExplainOptions.parse(tokens).end() : 0;
  }

  /** Whether the statement at an index runs a query, and does not only keep or describe one. */
  public static boolean readsRows(Tokens tokens, int start) {
    int kind = kindCreated(tokens, start);
    return tokens.opensQuery(start)
        || tokens.get(start).isAny("INSERT", "UPDATE", "DELETE", "MERGE", "COPY")
        || (kind > 0 && tokens.get(kind).is("TABLE"));
  }

  /** A query that was kept as text. */
  public static Fragment query(Script script) {
    return fragment(Lexer.single(script), 0);
  }

  /** A query of a procedure's, with its scalars filled in. */
  public static Fragment query(Script script, Map<String, String> scalars) {
    return fragment(
        new Lexer(script, scalars)
            .nextStatement()
            .map(StandardCalls::respell)
            .orElseThrow(() -> FurrowException.at(script.at(0), "no SQL given")),
        0);
  }

  public static Fragment fragment(Tokens tokens, int from) {
    boolean plain =
        IntStream.range(from, tokens.size())
            .noneMatch(at -> tokens.startsCall(at) || tokens.listingAt(at).isPresent());
    // Without a call, even unbalanced brackets are DuckDB's to report.
    return plain
        ? new Fragment(tokens.text(from, tokens.size()), List.of())
        : new FragmentParser(tokens).parse(from, tokens.size());
  }

  private static Statement explain(Tokens tokens) {
    ExplainOptions options = ExplainOptions.parse(tokens);
    return new Statement.Explain(
        tokens.text(0, options.end()),
        options,
        runnable(tokens, options.end()),
        tokens.text(options.end(), tokens.size()).toString());
  }

  private static Statement view(Tokens tokens, int name) {
    int afterName = tokens.afterQualifiedName(name);
    int as = tokens.get(afterName).is("(") ? tokens.after(afterName) : afterName;
    if (!tokens.get(as).is("AS")) {
      throw tokens.get(as).expected("AS");
    }
    return new Statement.CreateView(
        tokens.text(0, as + 1),
        tokens.text(name, afterName - 2).toString(),
        tokens.text(as + 1, tokens.size()).toString(),
        fragment(tokens, as + 1));
  }
}
