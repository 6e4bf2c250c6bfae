package dev.furrow.cli;

import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.UnfinishedText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The statement around a word that is being typed.
 *
 * @param tokens all of the statement's but the word's own
 * @param at how many of them come before the word
 */
record WordContext(List<Token> tokens, int at) {
  static WordContext of(Word word) {
    List<Token> tokens = new ArrayList<>();
    for (Token token : word.before().tokens()) {
      if (token.is(";")) {
        tokens.clear();
      } else if (token.end() <= word.start()) {
        tokens.add(token);
      }
    }
    int at = tokens.size();
    // An open quote in the word would swallow the rest.
    String rest = word.line().substring(word.cursor()).replaceFirst("^[\\w\"]*", "");
    UnfinishedText.of(rest).tokens().stream()
        .takeWhile(token -> !token.is(";"))
        .forEach(tokens::add);
    return new WordContext(tokens, at);
  }

  boolean follows(String... words) {
    return is(at - 1, words);
  }

  /** The name before the dot that the word follows. */
  Optional<String> qualifier() {
    return follows(".") && at > 1 && tokens.get(at - 2).isName()
        ? Optional.of(tokens.get(at - 2).name())
        : Optional.empty();
  }

  /** The function whose call the word stands in directly. */
  Optional<String> call() {
    int open = openBracket();
    return open > 0 && open + 1 < at && is(open + 1, "ON") && tokens.get(open - 1).isName()
        ? Optional.of(tokens.get(open - 1).name())
        : Optional.empty();
  }

  /** The name before the bracket that the word follows. */
  Optional<String> justCalled() {
    return follows("(") && at > 1 ? Optional.of(tokens.get(at - 2).name()) : Optional.empty();
  }

  /** Whether the word, with any qualifiers, stands where a table does. */
  boolean wantsTable() {
    int start = at;
    while (is(start - 1, ".")) {
      start -= 2;
    }
    return is(
            start - 1,
            "FROM",
            "JOIN",
            "INTO",
            "UPDATE",
            "TABLE",
            "VIEW",
            "DESCRIBE",
            "SUMMARIZE",
            "COPY")
        || (is(start - 1, "ON") && call().isPresent())
        || (is(start - 1, ",") && is(latest(WordContext::startsClause), "FROM"));
  }

  private static boolean startsClause(Token token) {
    return token.isAny(
        "FROM", "SELECT", "WHERE", "BY", "SET", "VALUES", "WINDOW", "RETURNING", "(", "[", "{");
  }

  private int openBracket() {
    return latest(token -> token.isAny("(", "[", "{"));
  }

  /** The last such token before the word that is in no closed bracket; or -1. */
  private int latest(Predicate<Token> wanted) {
    int depth = 0;
    for (int i = at - 1; i >= 0; i--) {
      if (depth == 0 && wanted.test(tokens.get(i))) {
        return i;
      }
      depth += is(i, ")", "]", "}") ? 1 : is(i, "(", "[", "{") ? -1 : 0;
    }
    return -1;
  }

  /** The names and the strings that may be tables and files. */
  List<Token> sources() {
    return IntStream.range(0, tokens.size())
        .filter(i -> is(i - 1, "FROM", "JOIN", "INTO", "UPDATE", "TABLE", "ON", ",", ".", ":"))
        .mapToObj(tokens::get)
        .filter(token -> token.isName() || token.kind() == Token.Kind.STRING)
        .toList();
  }

  /** Those of the sources that have this name or alias. */
  List<Token> sourcesCalled(String name) {
    return sources().stream()
        .filter(
            source -> {
              int i = tokens.indexOf(source);
              return isName(i, name)
                  || isName(is(i + 1, "AS") ? i + 2 : i + 1, name)
                  || (is(i - 1, ":") && isName(i - 2, name));
            })
        .toList();
  }

  /** The names of CTEs. */
  List<String> definedTables() {
    return namesWhere(i -> is(i + 1, "AS") && is(i + 2, "(", "MATERIALIZED", "NOT"));
  }

  List<String> aliases() {
    return namesWhere(i -> is(i - 1, "AS") && i != at);
  }

  private List<String> namesWhere(IntPredicate wanted) {
    return IntStream.range(0, tokens.size())
        .filter(i -> tokens.get(i).isName() && wanted.test(i))
        .mapToObj(i -> tokens.get(i).name())
        .toList();
  }

  private boolean isName(int index, String name) {
    return index >= 0 && index < tokens.size() && tokens.get(index).name().equalsIgnoreCase(name);
  }

  private boolean is(int index, String... words) {
    return index >= 0 && index < tokens.size() && tokens.get(index).isAny(words);
  }
}
