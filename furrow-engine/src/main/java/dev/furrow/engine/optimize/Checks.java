package dev.furrow.engine.optimize;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.furrow.api.Annotation;
import dev.furrow.api.Field;
import dev.furrow.api.Input;
import dev.furrow.api.Sql;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.OutputContract;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;

/**
 * Writes each promise about one output as a query for a row that breaks it. The queries read the
 * tables {@code i} and {@code o}: all runs' rows, with the number of the run and of the row in it.
 */
final class Checks {
  private final Usage usage;
  private final Relation.Result result;
  private final Node.Call call;
  private final OutputContract output;
  private final Promises promises;
  private final int product;
  private final List<Operator.Check> checks = new ArrayList<>();

  private final Set<Integer> wanted;

  Checks(Planner planner, Relation.Result result, Promises promises, int product) {
    this.usage = planner.usage();
    this.wanted =
        planner.wants().of(result).stream()
            .flatMap(want -> want.columns().stream())
            .collect(toSet());
    this.result = result;
    this.call = (Node.Call) result.source();
    this.output = call.planned().outputs().get(result.index());
    this.promises = promises;
    this.product = product;
  }

  List<Operator.Check> all() {
    output.declared(Annotation.KeepsKey.class).forEach(key -> keepsKey(key.input()));
    output.declared(Annotation.DerivesKey.class).forEach(this::derivesKey);
    output
        .declared(Annotation.PreservesOrder.class)
        .forEach(order -> preservesOrder(order.input()));
    List<String> grouping =
        output
            .declared(Annotation.EnsuresGrouping.class)
            .limit(1)
            .flatMap(each -> each.columns().stream())
            .toList();
    String within =
        "PARTITION BY furrow_run"
            + grouping.stream().map(name -> ", " + Sql.identifier(name)).collect(joining());
    if (!grouping.isEmpty()) {
      add(
          "GROUPING(%s(%s))".formatted(output.name(), String.join(", ", grouping)),
          -1,
          "FROM o QUALIFY furrow_row - lag(furrow_row) OVER (%s ORDER BY furrow_row) > 1"
              .formatted(within));
    }
    output
        .declared(Annotation.EnsuresSorting.class)
        .forEach(
            sorting -> {
              String names =
                  sorting.order().stream()
                      .map(sort -> sort.column() + (sort.descending() ? " DESC" : ""))
                      .collect(joining(", "));
              String order =
                  sorting.order().stream()
                      .map(
                          sort ->
                              Sql.identifier(sort.column())
                                  + (sort.descending() ? " DESC" : " ASC")
                                  + " NULLS LAST")
                      .collect(joining(", "));
              add(
                  "SORTING(%s(%s))".formatted(output.name(), names),
                  -1,
                  "FROM (SELECT *, rank() OVER (%1$s ORDER BY %2$s) AS furrow_rank FROM o) QUALIFY furrow_rank < lag(furrow_rank) OVER (%1$s ORDER BY furrow_row)"
                      .formatted(within, order));
            });
    return checks;
  }

  private void keepsKey(Input input) {
    List<String> keys = promises.keptKeys(position(input), wanted);
    if (!keys.isEmpty()) {
      add(
          "KEY(%s = %s)".formatted(output.name(), input.name()),
          position(input),
          "FROM o ANTI JOIN i ON " + sameRunAnd(keys));
    }
  }

  /** Some one input key must have been in every run that gave an output key. */
  private void derivesKey(Annotation.DerivesKey key) {
    String derived = key.outputColumns().stream().map(Sql::identifier).collect(joining(", "));
    String original = key.inputColumns().stream().map(Sql::identifier).collect(joining(", "));
    add(
        "KEY(%s(%s) -> %s(%s))"
            .formatted(
                output.name(),
                String.join(", ", key.outputColumns()),
                key.input().name(),
                String.join(", ", key.inputColumns())),
        position(key.input()),
        """
        FROM (SELECT *, dense_rank() OVER (ORDER BY %s) AS furrow_key FROM o) keyed SEMI JOIN (
          SELECT furrow_key FROM (
            SELECT furrow_key, any_value(runs) AS runs, count(*) AS shared
            FROM (SELECT *, count(*) OVER (PARTITION BY furrow_key) AS runs
                  FROM (SELECT DISTINCT dense_rank() OVER (ORDER BY %1$s) AS furrow_key, furrow_run FROM o))
            JOIN (SELECT DISTINCT dense_rank() OVER (ORDER BY %s) AS source, furrow_run FROM i) USING (furrow_run)
            GROUP BY furrow_key, source)
          GROUP BY furrow_key HAVING max(shared) < max(runs)) broken USING (furrow_key)"""
            .formatted(derived, original));
  }

  /** A row is out of order if all input rows like it came before one that was emitted earlier. */
  private void preservesOrder(Input input) {
    List<String> tracers = promises.tracers(position(input));
    if (!tracers.isEmpty()) {
      add(
          "PRESERVE ORDER(%s = %s)".formatted(output.name(), input.name()),
          position(input),
          """
          SELECT o.* FROM o JOIN (SELECT furrow_run, %s, min(furrow_row) AS furrow_first, max(furrow_row) AS furrow_last FROM i GROUP BY ALL) i ON %s
          QUALIFY furrow_last < max(furrow_first) OVER (PARTITION BY o.furrow_run ORDER BY o.furrow_row)"""
              .formatted(
                  tracers.stream().map(Sql::identifier).collect(joining(", ")),
                  sameRunAnd(tracers)));
    }
  }

  private static String sameRunAnd(List<String> columns) {
    return "o.furrow_run = i.furrow_run"
        + columns.stream()
            .map(name -> " AND o.%1$s IS NOT DISTINCT FROM i.%1$s".formatted(Sql.identifier(name)))
            .collect(joining());
  }

  private void add(String promise, int input, String offenders) {
    List<Field> fields = result.fields();
    String tables = table("o", "furrow_out", fields, fields::indexOf, fields.size());
    if (input >= 0) {
      InputLayout layout = usage.inlets(call).get(input).layout();
      tables +=
          ", "
              + table(
                  "i",
                  "furrow_in",
                  call.planned().inputs().get(input).fields(),
                  layout::columnOf,
                  layout.types().size());
    }
    String row =
        fields.stream()
            .map(field -> "%1$s := %1$s".formatted(Sql.identifier(field.name())))
            .collect(joining(", "));
    checks.add(
        new Operator.Check(
            promise,
            input,
            product,
            "WITH %s SELECT CAST(struct_pack(%s) AS VARCHAR) FROM (%s) ORDER BY furrow_run, furrow_row LIMIT 1"
                .formatted(tables, row, offenders)));
  }

  private static String table(
      String name, String view, List<Field> fields, ToIntFunction<Field> column, int width) {
    String list =
        fields.stream()
            .map(
                field ->
                    Wire.decode("c" + column.applyAsInt(field), field.type())
                        + " AS "
                        + Sql.identifier(field.name()))
            .collect(joining(", "));
    return "%s AS MATERIALIZED (SELECT %s, c%s AS furrow_run, c%s AS furrow_row FROM temp.main.%s)"
        .formatted(name, list, width, width + 1, view);
  }

  private int position(Input input) {
    return call.planned().inputs().indexOf((InputContract) input);
  }
}
