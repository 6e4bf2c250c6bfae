package dev.furrow.engine.bind;

import dev.furrow.api.Annotation;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Relation;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** How many rows a table has: DuckDB's estimate for SQL, and SIZE for a function. */
public final class Estimates {
  private static final double MOST_ROWS = 1e12;

  /** With no statistics, a key is taken to have so many rows. */
  private static final double ROWS_OF_A_KEY = 10;

  private final Environment environment;
  private final IdentityHashMap<From, Double> tables = new IdentityHashMap<>();
  private final Map<Integer, Double> results = new HashMap<>();

  public Estimates(Environment environment) {
    this.environment = environment;
  }

  public double rows(Relation relation) {
    if (relation instanceof Relation.LaidOut table) {
      return Math.max(1, (double) table.snapshot().rows());
    }
    if (relation instanceof Relation.Result result) {
      Double known = results.get(result.id());
      if (known == null) {
        known =
            result.source() instanceof Node.Call call
                ? rows(call, result.index())
                : rows(((Node.Loop) result.source()).results().get(result.index()));
        results.put(result.id(), known);
      }
      return known;
    }
    return rows(
        relation instanceof Relation.Query query
            ? query.from()
            : ((Relation.Variable) relation).like());
  }

  public double rows(From table) {
    Double known = tables.get(table);
    if (known == null) {
      known = table.bare().map(this::rows).orElseGet(() -> rows(table.select(SqlText.of("*"))));
      tables.put(table, known);
    }
    return known;
  }

  /** Without SIZE, an output is as large as the input that is split. */
  private double rows(Node.Call call, int output) {
    List<Annotation.Size> sizes =
        call.planned().outputs().get(output).declared(Annotation.Size.class).toList();
    double rows =
        sizes.isEmpty()
            ? call.inputs().stream()
                .min(Comparator.comparing(input -> input.need().isWhole()))
                .map(input -> rows(input.from()))
                .orElse(1.0)
            : sizes.stream()
                .mapToDouble(
                    size ->
                        size.factor()
                            * rows(
                                call.inputs()
                                    .get(
                                        call.planned()
                                            .inputs()
                                            .indexOf((InputContract) size.input()))
                                    .from()))
                .sum();
    return Math.max(1, Math.min(MOST_ROWS, rows));
  }

  /** How many different values some keys have. */
  public double distinct(From table, List<CallSpec.Term> keys) {
    double rows = rows(table);
    if (!table.table().sources().stream()
        .allMatch(source -> source instanceof Relation.Query query && query.isTable())) {
      return Math.max(1, rows / ROWS_OF_A_KEY);
    }
    Body query = table.select(SqlText.join(", ", keys.stream().map(CallSpec.Term::sql).toList()));
    return Math.min(
        rows, rows(query.withText(SqlText.of("SELECT * FROM (", query.text(), ") GROUP BY ALL"))));
  }

  private double rows(Body query) {
    return Math.min(MOST_ROWS, environment.ask(query, this::standIn, Probes::estimate));
  }

  /** A table of DuckDB's stands for itself, with its statistics. */
  private String standIn(Relation source) {
    return source instanceof Relation.Query table && table.isTable()
        ? table.from().select(SqlText.of("*")).text().toString()
        : Probes.sized(source.id(), source.fields(), rows(source));
  }
}
