package dev.furrow.engine.parse;

import dev.furrow.engine.error.Script;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The text of EXPLAIN (SQL), with {@code r3.c0} as the one word {@code r3_c0}, and its expressions.
 */
final class ExportedText {
  private static final Pattern ALIAS = Pattern.compile("r\\d+|exported_query");

  final Tokens tokens;
  private final Set<String> aggregates;
  private final Map<String, Map<String, String>> used = new HashMap<>();
  private final Set<String> columns = new HashSet<>(Set.of(AlgebraParser.MARK));

  /**
   * A probe's columns are text, which is cast. The table that takes its place needs no such cast.
   */
  ExportedText(String sql, Set<String> aggregates, BiPredicate<Integer, Integer> isCastInProbe) {
    this.aggregates = aggregates;
    Tokens given = Lexer.single(new Script("", sql));
    Map<String, Integer> probes = new HashMap<>();
    for (int at = 0; at < given.size(); at++) {
      if (given.get(at).name().equals(AlgebraParser.PROBE)
          && given.match(at + 1, "(", "CAST", "(")) {
        probes.put(
            given.get(given.after(at + 1) + 1).text(), Integer.valueOf(given.get(at + 4).text()));
      }
    }
    var flat = new StringBuilder();
    for (int at = 0; at < given.size(); ) {
      Token token = given.get(at);
      boolean spaced =
          at > 0
              && given.get(at - 1).end() < token.start()
              && !given.get(at - 1).is("(")
              && !token.is(")");
      flat.append(spaced ? " " : "");
      Integer probe = probes.get(given.get(at + 2).text());
      if (probe != null
          && given.match(at, "CAST", "(")
          && given.get(at + 5).is("AS")
          && isCastInProbe.test(
              probe, Integer.parseInt(given.get(at + 4).text().substring("column".length())) - 1)) {
        flat.append(column(given, at + 2));
        at = given.after(at + 1);
      } else if (ALIAS.matcher(token.text()).matches()
          && given.get(at + 1).is(".")
          && !given.get(at - 1).is(".")
          && !given.get(at + 3).is(".")) {
        flat.append(column(given, at));
        at += 3;
      } else {
        flat.append(token.text());
        at++;
      }
    }
    this.tokens = Lexer.single(new Script("", flat.toString()));
  }

  private String column(Tokens given, int at) {
    String name = given.get(at).text() + "_" + given.get(at + 2).name();
    used.computeIfAbsent(given.get(at).text(), alias -> new TreeMap<>())
        .put(name, given.get(at + 2).text());
    columns.add(name);
    return name;
  }

  /** The columns of a table that are read: their own names, by those that they have here. */
  Map<String, String> usedOf(String alias) {
    return used.getOrDefault(alias, Map.of());
  }

  String text(int from, int to) {
    return tokens.text(from, to).toString();
  }

  Algebra.Expression expression(int from, int to) {
    return new Algebra.Expression(
        text(from, to),
        IntStream.range(from, to)
            .mapToObj(at -> tokens.get(at).text())
            .filter(columns::contains)
            .collect(Collectors.toSet()));
  }

  int find(int from, int to, String... wanted) {
    return indexOf(tokens, from, to, wanted);
  }

  /** The index of the first of some tokens outside brackets, or else the end. */
  static int indexOf(Tokens tokens, int from, int to, String... wanted) {
    int at = from;
    while (at < to
        && (!tokens.get(at).isAny(wanted)
            || tokens.get(at - 1).isAny(".", "AS")
            || tokens.match(at - 1, "DISTINCT", "FROM"))) {
      at = tokens.after(at);
    }
    return at;
  }

  <T> List<T> list(int from, int to, String separator, BiFunction<Integer, Integer, T> part) {
    List<T> parts = new ArrayList<>();
    for (int start = from, end; start < to; start = end + 1) {
      end = find(start, to, separator);
      parts.add(part.apply(start, end));
    }
    return parts;
  }

  List<Algebra.Expression> expressions(int from, int to) {
    return list(from, to, ",", this::expression);
  }

  /** The sides of each equality that a condition requires. */
  List<List<Algebra.Expression>> equalities(int from, int to) {
    if (tokens.get(from).is("(") && tokens.after(from) == to) {
      return equalities(from + 1, to - 1);
    }
    if (find(from, to, "OR", "BETWEEN", "CASE", "<", ">", "!") < to) {
      return List.of();
    }
    if (find(from, to, "AND") < to) {
      return list(from, to, "AND", this::equalities).stream().flatMap(List::stream).toList();
    }
    int operator = find(from, to, "=", "IS");
    int right =
        tokens.get(operator).is("=")
            ? operator + 1
            : tokens.skip(operator, "IS", "NOT", "DISTINCT", "FROM");
    return operator < to && right > operator && !tokens.get(from).is("NOT")
        ? List.of(List.of(expression(from, operator), expression(right, to)))
        : List.of();
  }

  Algebra.Item item(int from, int to, String name) {
    int end = to - from > 2 && tokens.get(to - 2).is("AS") ? to - 2 : to;
    List<Algebra.Aggregate> found = new ArrayList<>();
    List<List<Algebra.Expression>> windows = new ArrayList<>();
    for (int at = from; at < end; at++) {
      int open = tokens.afterQualifiedName(at);
      if (tokens.match(at, "OVER", "(")) {
        int keys = tokens.skip(at + 2, "PARTITION", "BY");
        windows.add(
            keys == at + 2
                ? List.of()
                : expressions(
                    keys,
                    find(keys, tokens.after(at + 1) - 1, "ORDER", "ROWS", "RANGE", "GROUPS")));
      } else if (tokens.get(at).isName()
          && !tokens.get(at - 1).is(".")
          && tokens.get(open).is("(")
          && aggregates.contains(tokens.get(open - 1).name())) {
        int close = tokens.after(open) - 1;
        int after = tokens.match(close + 1, "FILTER", "(") ? tokens.after(close + 2) : close + 1;
        int order = find(open + 1, close, "ORDER");
        if (!tokens.get(after).is("OVER")) {
          found.add(
              new Algebra.Aggregate(
                  tokens.get(open - 1).name(),
                  text(at, after),
                  tokens.get(open + 1).is("DISTINCT") ? expressions(open + 2, order) : List.of(),
                  order < close || tokens.get(after).is("EXPORT_STATE")));
        }
      }
    }
    return new Algebra.Item(expression(from, end), name, tokens.get(to - 1).text(), found, windows);
  }
}
