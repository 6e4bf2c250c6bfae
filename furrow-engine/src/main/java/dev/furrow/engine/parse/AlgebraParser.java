package dev.furrow.engine.parse;

import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.error.FurrowException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads the narrow dialect of EXPLAIN (SQL). It throws at anything that it does not know. */
public final class AlgebraParser {
  public static final String PROBE = "furrow_sized_probe";

  /** The column that a mark join adds. */
  public static final String MARK = "__mark_join_marker";

  private static final String[] CLAUSES = {
    "FROM", "WHERE", "GROUP", "HAVING", "QUALIFY", "WINDOW", "USING", "ORDER", "LIMIT", "OFFSET"
  };
  private static final String[] JOINS = {
    "INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI", "CROSS", "ASOF", "POSITIONAL", "JOIN"
  };
  private static final Pattern COUNTED =
      Pattern.compile(
          "(?:LIMIT CAST\\((\\d{1,15}) AS BIGINT\\))(?: OFFSET CAST\\((\\d{1,15}) AS BIGINT\\))?");

  private final ExportedText text;
  private final Tokens tokens;

  private AlgebraParser(ExportedText text) {
    this.text = text;
    this.tokens = text.tokens;
  }

  /**
   * The top of the result is a SELECT, perhaps under CTEs.
   *
   * @param aggregates the names of all aggregate functions
   * @param isCastInProbe whether a probe, by its id, casts the field at an index
   */
  public static Algebra parse(
      String sql, Set<String> aggregates, BiPredicate<Integer, Integer> isCastInProbe) {
    var parser = new AlgebraParser(new ExportedText(sql, aggregates, isCastInProbe));
    return parser.query(0, parser.tokens.size(), List.of());
  }

  /** With no names, its columns get new ones. */
  private Algebra query(int from, int to, List<String> names) {
    if (tokens.get(from).is("WITH")) {
      return with(from + 1, to, names);
    }
    if (tokens.get(from).is("SELECT")) {
      return select(from + 1, to, names);
    }
    require(tokens.get(from).is("("), from);
    int end = tokens.after(from);
    Algebra left = query(from + 1, end - 1, names);
    while (end < to) {
      int right = tokens.skip(end + 1, "ALL");
      require(
          tokens.get(end).isAny("UNION", "EXCEPT", "INTERSECT")
              && tokens.get(right).is("(")
              && !names.isEmpty(),
          end);
      String kind = text.text(end, right);
      require(
          !(left instanceof Algebra.SetOperation earlier)
              || end == tokens.after(from)
              || earlier.kind().equals(kind),
          end);
      end = tokens.after(right);
      left = new Algebra.SetOperation(kind, left, query(right + 1, end - 1, names), names);
    }
    return left;
  }

  private Algebra with(int at, int to, List<String> names) {
    require(tokens.get(at + 1).is("("), at);
    int body = tokens.skip(tokens.after(at + 1), "AS", "MATERIALIZED");
    require(tokens.get(body).is("("), body);
    List<String> own = columns(at + 1).stream().map(column -> "w" + at + "_" + column).toList();
    int end = tokens.after(body);
    return new Algebra.With(
        tokens.get(at).text(),
        query(body + 1, end - 1, own),
        tokens.get(end).is(",") ? with(end + 1, to, names) : query(end, to, names));
  }

  private Algebra select(int start, int to, List<String> names) {
    require(
        text.find(start, to, "UNION", "EXCEPT", "INTERSECT", "HAVING", "QUALIFY", "WINDOW") == to,
        start);
    int first =
        tokens.match(start, "DISTINCT", "ON")
            ? tokens.after(start + 2)
            : tokens.skip(start, "DISTINCT");
    int end = text.find(first, to, CLAUSES);
    requireNoSubquery(start, end);
    List<Algebra.Item> items = new ArrayList<>();
    text.list(
        first,
        end,
        ",",
        (from, until) ->
            items.add(
                text.item(
                    from,
                    until,
                    names.isEmpty() ? "result_" + items.size() : names.get(items.size()))));
    require(names.isEmpty() || names.size() == items.size(), start);
    Map<String, Tokens.Stretch> clauses = new HashMap<>();
    for (int at = end; at < to; at = end) {
      end = tokens.get(at).isAny("LIMIT", "OFFSET") ? to : text.find(at + 1, to, CLAUSES);
      require(
          clauses.put(
                  tokens.get(at).is("OFFSET") ? "LIMIT" : tokens.get(at).text(),
                  new Tokens.Stretch(tokens, at, end))
              == null,
          at);
      if (!tokens.get(at).is("FROM")) {
        requireNoSubquery(at, end);
      }
    }
    Function<String, Optional<Tokens.Stretch>> clause =
        keyword -> Optional.ofNullable(clauses.get(keyword));
    return new Algebra.Select(
        clause.apply("FROM").map(from -> joins(from.from() + 1, from.to())),
        clause.apply("WHERE").map(where -> text.expression(where.from() + 1, where.to())),
        items,
        clause
            .apply("GROUP")
            .map(groups -> text.expressions(groups.from() + 2, groups.to()))
            .orElse(List.of()),
        first > start + 1
            ? text.expressions(start + 3, first - 1)
            : first > start ? items.stream().map(Algebra.Item::value).toList() : List.of(),
        clause.apply("USING").map(Tokens.Stretch::toString).orElse(""),
        clause
            .apply("ORDER")
            .map(order -> text.list(order.from() + 2, order.to(), ",", this::sort))
            .orElse(List.of()),
        limit(clause.apply("LIMIT").map(Tokens.Stretch::toString).orElse("")));
  }

  private Algebra.Sort sort(int from, int to) {
    int how = text.find(from, to, "ASC", "DESC", "COLLATE");
    return new Algebra.Sort(text.expression(from, how), text.text(how, to));
  }

  private static Algebra.Limit limit(String clause) {
    Matcher counts = COUNTED.matcher(clause);
    return new Algebra.Limit(
        clause,
        counts.matches()
            ? Long.parseLong(counts.group(1))
                + Long.parseLong(requireNonNullElse(counts.group(2), "0"))
            : -1);
  }

  private Algebra joins(int from, int to) {
    int end = text.find(from, to, JOINS);
    Algebra left = table(from, end);
    if (end == to) {
      return left;
    }
    int right = text.find(end, to, "JOIN") + 1;
    right = tokens.match(right, "BY", "(") ? tokens.after(right + 1) : right;
    int on = text.find(right, to, "ON");
    require(on == to || tokens.after(on + 1) == to, on);
    requireNoSubquery(on, to);
    return new Algebra.Join(
        left,
        text.text(end, right),
        table(right, on),
        on == to ? Optional.empty() : Optional.of(text.expression(on + 1, to)),
        on == to ? List.of() : text.equalities(on + 1, to));
  }

  private Algebra table(int from, int to) {
    if (tokens.get(from).is("(") && tokens.after(from) == to) {
      return joins(from + 1, to - 1);
    }
    int as = text.find(from, to, "AS");
    require(
        tokens.get(as + 2).is("(")
            && tokens.after(as + 2) == to
            && text.find(from, as, "LATERAL", ",") == as,
        from);
    String alias = tokens.get(as + 1).text();
    List<String> declared = columns(as + 2);
    if (tokens.get(from).is("(") && !tokens.get(from + 1).is("VALUES")) {
      require(tokens.after(from) == as, from);
      return query(
          from + 1, as - 1, declared.stream().map(column -> alias + "_" + column).toList());
    }
    requireNoSubquery(from, as);
    int open = tokens.afterQualifiedName(from);
    boolean isCall =
        tokens.get(from).isName() && tokens.get(open).is("(") && tokens.after(open) == as;
    return new Algebra.Table(
        text.expression(from, as),
        isCall ? tokens.get(open - 1).name() : "",
        isCall ? text.list(open + 1, as - 1, ",", text::text) : List.of(),
        alias,
        declared,
        text.usedOf(alias));
  }

  private List<String> columns(int open) {
    return text.list(open + 1, tokens.after(open) - 1, ",", text::text);
  }

  private void requireNoSubquery(int from, int to) {
    require(IntStream.range(from, to).noneMatch(at -> tokens.get(at).is("SELECT")), from);
  }

  private void require(boolean known, int at) {
    if (!known) {
      throw FurrowException.of(
          "Furrow cannot divide "
              + (tokens.holdsAny("RECURSIVE")
                  ? "a recursive query"
                  : "the part of its plan at " + tokens.get(at).text()));
    }
  }
}
