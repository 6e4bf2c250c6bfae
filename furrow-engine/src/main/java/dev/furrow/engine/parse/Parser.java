package dev.furrow.engine.parse;

import dev.furrow.engine.error.Script;
import java.util.List;
import java.util.Optional;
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
        && tokens.match(1, "FUNCTION")) {
      return new Statement.DescribeFunction(tokens.get(2));
    }
    if (tokens.get(0).is("EXPLAIN")) {
      return explain(tokens);
    }
    Fragment fragment = fragment(tokens, 0);
    if (fragment.tables().isEmpty()) {
      return new Statement.Sql(fragment);
    }
    int kind = tokens.skip(tokens.skip(tokens.skip(1, "OR", "REPLACE"), "TEMP"), "TEMPORARY");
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

  /** A query that was kept as text. */
  public static Fragment query(Script script) {
    return fragment(Lexer.single(script), 0);
  }

  private static Fragment fragment(Tokens tokens, int from) {
    boolean plain =
        IntStream.range(from, tokens.size())
            .noneMatch(at -> tokens.startsCall(at) || tokens.startsProfile(at));
    // Without a call, even unbalanced brackets are DuckDB's to report.
    return plain
        ? new Fragment(tokens.text(from, tokens.size()), List.of())
        : new FragmentParser(tokens).parse(from, tokens.size());
  }

  private static Statement explain(Tokens tokens) {
    int start = tokens.get(1).isAny("ANALYZE", "ANALYSE") ? 2 : 1;
    boolean analyze = start == 2;
    Optional<Token> otherOption = Optional.empty();
    if (tokens.get(start).is("(") && tokens.get(start + 1).isAny("ANALYZE", "ANALYSE", "FORMAT")) {
      int end = tokens.after(start);
      for (int at = start + 1; at < end - 1; at++) {
        Token option = tokens.get(at);
        analyze |= option.isAny("ANALYZE", "ANALYSE");
        if (!option.isAny("ANALYZE", "ANALYSE", "FORMAT", "TEXT", ",")) {
          otherOption = Optional.of(option);
        }
      }
      start = end;
    }
    return new Statement.Explain(
        tokens.text(0, start), fragment(tokens, start), analyze, otherOption);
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
