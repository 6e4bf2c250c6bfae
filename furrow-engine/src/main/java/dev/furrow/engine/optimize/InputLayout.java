package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.CallSpec.OrderTerm;
import dev.furrow.engine.contract.CallSpec.Term;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.OutputContract;
import dev.furrow.engine.duckdb.Comparables;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.Properties.Spread;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.plan.SortKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns in which one input of a call travels: what the function reads, then the keys, the
 * order, and what passes through. A value that serves several ends travels once.
 */
final class InputLayout {
  /** For an input that may be split anyhow but must be sorted. */
  private static final int SORTED_PARTS = 64;

  private final Relation.CallInput input;
  private final Comparables comparables;
  private final List<Term> terms = new ArrayList<>();
  private final List<String> columns = new ArrayList<>();
  private final List<SqlType> types = new ArrayList<>();
  private final List<Integer> keyValues = new ArrayList<>();
  private final Map<Integer, Integer> passed = new HashMap<>();
  private final List<SortKey> keys = new ArrayList<>();
  private final List<SortKey> order = new ArrayList<>();
  private final StringJoiner orderBy = new StringJoiner(", ", " ORDER BY ", "").setEmptyValue("");

  private @Nullable Body query;

  private InputLayout(Relation.CallInput input, Comparables comparables) {
    this.input = input;
    this.comparables = comparables;
  }

  static InputLayout of(
      Relation.Call call, int position, List<Integer> outputs, Comparables comparables) {
    var layout = new InputLayout(call.inputs().get(position), comparables);
    InputContract contract = call.planned().inputs().get(position);
    for (Term read : contract.reads()) {
      layout.terms.add(read);
      layout.columns.add(Wire.encode(name(layout.terms.size() - 1), read.field().type()));
      layout.types.add(read.field().type());
    }
    layout.addKeysAndOrder();
    List<OutputContract.Origin> origins = call.planned().output().columns();
    for (int output : outputs) {
      if (origins.get(output) instanceof OutputContract.Passed column
          && column.input().equals(contract)) {
        layout.passed.put(output, layout.value(Term.column(column.field())));
      }
    }
    if (layout.columns.isEmpty()) {
      layout.value(new Term(new Field("no column", SqlType.INTEGER), SqlText.of("0")));
    }
    layout.query = layout.select();
    return layout;
  }

  private void addKeysAndOrder() {
    Relation.Need need = input.need();
    for (Term key : need.keys()) {
      keyValues.add(value(key));
      keys.add(comparable(new OrderTerm(key, false, false)));
    }
    for (OrderTerm term : need.order()) {
      order.add(comparable(term));
      if (arrivesWhole()) {
        orderBy.add(
            name(term(term.term()))
                + (term.descending() ? " DESC" : " ASC")
                + (term.nullsFirst() ? " NULLS FIRST" : " NULLS LAST"));
      }
    }
    if (need.spread() == Spread.ANYHOW && !order.isEmpty()) {
      String part =
          "hash(%s) %% %s".formatted(name(term(need.order().get(0).term())), SORTED_PARTS);
      keys.add(new SortKey(column(part, SqlType.INTEGER), false, false, false));
    }
  }

  /** Such an input is one run of rows, which DuckDB sorts. */
  private boolean arrivesWhole() {
    return input.need().spread() != Spread.ANYHOW && input.need().keys().isEmpty();
  }

  private SortKey comparable(OrderTerm sort) {
    SqlType type = sort.term().field().type();
    int column =
        comparables.comparesAsItIs(type)
            ? value(sort.term())
            : column(comparables.sortKey(name(term(sort.term())), type), SqlType.BLOB);
    return new SortKey(column, type.isFloatingPoint(), sort.descending(), sort.nullsFirst());
  }

  private int value(Term term) {
    return column(name(term(term)), term.field().type());
  }

  private int term(Term term) {
    int index = (int) terms.stream().takeWhile(known -> !known.sameAs(term)).count();
    if (index == terms.size()) {
      terms.add(term);
    }
    return index;
  }

  private int column(String value, SqlType type) {
    String encoded = Wire.encode(value, type);
    if (!columns.contains(encoded)) {
      columns.add(encoded);
      types.add(type);
    }
    return columns.indexOf(encoded);
  }

  private static String name(int term) {
    return "furrow_term" + term;
  }

  /** Two levels, so that a volatile term is computed once however often its encoding names it. */
  private Body select() {
    List<SqlText> named =
        IntStream.range(0, terms.size())
            .mapToObj(i -> SqlText.of(terms.get(i).sql(), " AS ", name(i)))
            .toList();
    Body inner = input.from().select(SqlText.join(", ", named));
    return inner.withText(
        SqlText.of("SELECT ", String.join(", ", columns), " FROM (", inner.text(), ")", orderBy));
  }

  Body query() {
    return requireNonNull(query);
  }

  Operator.Shape shape(String table) {
    String names = terms.stream().map(term -> term.field().name()).collect(joining(", "));
    return new Operator.Shape(
        List.copyOf(types),
        arrivesWhole() ? List.copyOf(order) : List.of(),
        "SELECT " + names + " FROM " + table);
  }

  Properties requires() {
    Spread spread = input.need().spread();
    return new Properties(
        spread == Spread.ANYHOW && !keys.isEmpty() ? Spread.BY_KEY : spread,
        List.copyOf(keys),
        List.copyOf(keys),
        List.copyOf(order));
  }

  Operator.Port port(Operator rows) {
    return new Operator.Port(rows, requires(), List.copyOf(keyValues), Map.copyOf(passed));
  }
}
