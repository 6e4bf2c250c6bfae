package dev.furrow.engine.parse;

import static java.util.stream.Collectors.toSet;

import dev.furrow.engine.parse.Tokens.Stretch;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Guesses which tables a text names, from the tokens around each name. */
public record TableNames(Tokens tokens) {
  /** How often a name stands where it could be a table's. */
  public int count(String name) {
    return (int)
        IntStream.range(0, tokens.size())
            .filter(
                at ->
                    get(at).kind() != Token.Kind.SYMBOL
                        && get(at).name().equalsIgnoreCase(name)
                        && !get(at + 1).is(".")
                        && !get(at - 1).isAny(".", "AS"))
            .count();
  }

  /** As {@link Tokens#names}, without the CTEs that only give a name to a hole. */
  public Set<String> besideHoles() {
    Set<String> names = tokens.names();
    for (int at = 0; at < tokens.size(); at++) {
      String name = get(at).name();
      if (tokens.match(tokens.skip(at + 2, "NOT"), "MATERIALIZED", "(", "#")
          && get(at + 1).is("AS")
          && IntStream.range(0, tokens.size())
              .noneMatch(
                  other -> get(other - 1).is(".") && get(other).name().equalsIgnoreCase(name))) {
        names.remove(name.toLowerCase(Locale.ROOT));
      }
    }
    return names;
  }

  /** The names that a WITH may define here, in lower case. */
  public Set<String> ctes() {
    return IntStream.range(0, tokens.size())
        .filter(
            at ->
                get(at - 1).isAny("WITH", "RECURSIVE", ",")
                    && get(at + 1).isAny("AS", "(", "USING")
                    && !get(at + 2).is("ON"))
        .filter(at -> get(at - 1).isAny("WITH", "RECURSIVE") || get(at - 2).is(")"))
        .mapToObj(at -> get(at).name().toLowerCase(Locale.ROOT))
        .collect(toSet());
  }

  /** The plain names after FROM, JOIN or a comma, and the files there that have an alias. */
  public List<Token> joined() {
    return IntStream.range(0, tokens.size())
        .filter(
            at -> get(at - 1).isAny("FROM", "JOIN", ",") && !get(at + 1).isAny(".", "(", ":", "AT"))
        .filter(
            at ->
                get(at).isName()
                    || (get(at).text().startsWith("'") && Keywords.startsAlias(tokens, at + 1)))
        .mapToObj(this::get)
        .toList();
  }

  /** The name, with any qualifiers and any alias, if the tokens are no more than that. */
  public Optional<Stretch> only() {
    int after = tokens.afterQualifiedName(0);
    return get(0).isName()
            && (after == tokens.size()
                || (tokens.skip(after, "AS") == tokens.size() - 1
                    && get(tokens.size() - 1).isName()))
        ? Optional.of(new Stretch(tokens, 0, after))
        : Optional.empty();
  }

  private Token get(int index) {
    return tokens.get(index);
  }
}
