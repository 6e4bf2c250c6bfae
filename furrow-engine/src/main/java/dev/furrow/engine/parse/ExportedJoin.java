package dev.furrow.engine.parse;

import static dev.furrow.engine.parse.ExportedText.indexOf;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A join with a condition in the text of EXPLAIN (SQL): {@code (left KIND JOIN right ON
 * (condition))}. Each table there has an alias that no other has, and each column is named with its
 * alias.
 *
 * @param kind in lower case: inner, left, right_semi and so on
 */
record ExportedJoin(
    Tokens tokens,
    int open,
    String kind,
    Tokens.Stretch left,
    Tokens.Stretch right,
    Tokens.Stretch condition) {
  private static final Pattern ALIAS = Pattern.compile("r\\d+");

  /** Each comes after those within it. */
  static List<ExportedJoin> allIn(Tokens tokens) {
    List<ExportedJoin> joins = new ArrayList<>();
    for (int open = 0; open < tokens.size(); open++) {
      if (tokens.get(open).is("(") && !tokens.get(open + 1).isAny("SELECT", "WITH", "FROM", "ON")) {
        at(tokens, open).ifPresent(joins::add);
      }
    }
    joins.sort(Comparator.comparingInt(ExportedJoin::end));
    return joins;
  }

  private static Optional<ExportedJoin> at(Tokens tokens, int open) {
    int close = tokens.after(open) - 1;
    int join = indexOf(tokens, open + 1, close, "JOIN");
    int on = indexOf(tokens, join, close, "ON");
    if (on >= close || tokens.after(on + 1) != close) {
      return Optional.empty();
    }
    int words =
        indexOf(tokens, open + 1, join, "INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI", "ASOF");
    boolean typed = tokens.match(join + 1, "BY", "(", "TYPE");
    String kind =
        (typed ? tokens.get(join + 4).text() : tokens.text(words, join).toString())
            .toLowerCase(Locale.ROOT);
    return Optional.of(
        new ExportedJoin(
            tokens,
            open,
            kind,
            new Tokens.Stretch(tokens, open + 1, words),
            new Tokens.Stretch(tokens, typed ? tokens.after(join + 2) : join + 1, on),
            bare(new Tokens.Stretch(tokens, on + 1, close))));
  }

  int end() {
    return tokens.after(open);
  }

  /** Without the brackets around all of it. */
  private static Tokens.Stretch bare(Tokens.Stretch text) {
    return text.first().is("(") && text.statement().after(text.from()) == text.to()
        ? bare(new Tokens.Stretch(text.statement(), text.from() + 1, text.to() - 1))
        : text;
  }

  static List<Tokens.Stretch> split(Tokens.Stretch text, String separator) {
    List<Tokens.Stretch> parts = new ArrayList<>();
    for (int from = text.from(), to; from < text.to(); from = to + 1) {
      to = indexOf(text.statement(), from, text.to(), separator);
      parts.add(bare(new Tokens.Stretch(text.statement(), from, to)));
    }
    return parts;
  }

  List<Tokens.Stretch> conjuncts() {
    return conjuncts(condition);
  }

  private List<Tokens.Stretch> conjuncts(Tokens.Stretch text) {
    List<Tokens.Stretch> parts = split(text, "AND");
    return parts.size() == 1
            || indexOf(tokens, text.from(), text.to(), "OR", "BETWEEN", "CASE") < text.to()
        ? List.of(text)
        : parts.stream().flatMap(part -> conjuncts(part).stream()).toList();
  }

  /** {@code operator} is one of {@code = < <= > >=}. */
  record Comparison(Tokens.Stretch one, String operator, Tokens.Stretch other) {
    /** The same, with {@code >} turned into {@code <}. */
    Comparison rising() {
      return operator.startsWith(">")
          ? new Comparison(/* one= */ other, operator.replace('>', '<'), /* other= */ one)
          : this;
    }
  }

  /** DuckDB brackets every operator, so a comparison has only one outside brackets. */
  static Optional<Comparison> comparison(Tokens.Stretch text) {
    Tokens tokens = text.statement();
    int from = text.from();
    while (from < text.to()
        && (tokens.get(from).kind() != Token.Kind.SYMBOL
            || tokens.get(from).isAny(".", "(", "[", "{"))) {
      from = tokens.after(from);
    }
    int to = from;
    while (to < text.to() && tokens.get(to).text().matches("[<=>!]+")) {
      to++;
    }
    String operator = tokens.text(from, to).toString();
    return from > text.from()
            && operator.matches("=|[<>]=?")
            && indexOf(tokens, text.from(), text.to(), "NOT", "CASE", "OR", "AND", "IS")
                == text.to()
        ? Optional.of(
            new Comparison(
                bare(new Tokens.Stretch(tokens, text.from(), from)),
                operator,
                bare(new Tokens.Stretch(tokens, to, text.to()))))
        : Optional.empty();
  }

  /** The arguments, if all of the text is a call of a function whose name passes a test. */
  static Optional<List<Tokens.Stretch>> arguments(Tokens.Stretch text, Predicate<String> function) {
    Tokens tokens = text.statement();
    int open = tokens.afterQualifiedName(text.from());
    return tokens.get(open).is("(")
            && tokens.after(open) == text.to()
            && function.test(tokens.get(open - 1).name())
        ? Optional.of(split(new Tokens.Stretch(tokens, open + 1, text.to() - 1), ","))
        : Optional.empty();
  }

  /** Whether a column's name, {@code r3.c0}, starts here. */
  static boolean isColumn(Tokens tokens, int at) {
    return tokens.get(at + 1).is(".")
        && !tokens.get(at - 1).is(".")
        && !tokens.get(at + 3).is(".")
        && ALIAS.matcher(tokens.get(at).text()).matches();
  }

  /** The aliases whose columns it reads. */
  static Set<String> reads(Tokens.Stretch text) {
    return aliases(text, at -> isColumn(text.statement(), at));
  }

  static Set<String> defines(Tokens.Stretch text) {
    return aliases(
        text,
        at ->
            text.statement().get(at - 1).is("AS")
                && ALIAS.matcher(text.statement().get(at).text()).matches());
  }

  private static Set<String> aliases(Tokens.Stretch text, IntPredicate wanted) {
    return IntStream.range(text.from(), text.to())
        .filter(wanted)
        .mapToObj(at -> text.statement().get(at).text())
        .collect(Collectors.toSet());
  }
}
