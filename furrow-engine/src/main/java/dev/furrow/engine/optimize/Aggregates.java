package dev.furrow.engine.optimize;

import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.Exports;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.parse.Algebra;
import dev.furrow.engine.parse.SqlText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Runs a SELECT that groups: where each group is whole, or else in each task first and then on what
 * those give.
 */
final class Aggregates {
  private static final double ROWS_OF_A_GROUP = 10;

  /** The aggregate that merges the results of each. */
  private static final Map<String, String> MERGES =
      Map.of(
          "count",
          "sum",
          "count_star",
          "sum",
          "count_if",
          "sum",
          "sum",
          "sum",
          "sum_no_overflow",
          "sum",
          "min",
          "min",
          "max",
          "max",
          "bool_and",
          "bool_and",
          "bool_or",
          "bool_or");

  /** Those with a small state, whose result does not depend on the order of the rows. */
  private static final Pattern WITH_STATE =
      Pattern.compile(
          "avg|mean|favg|fsum|kahan_sum|product|bit_(and|or|xor)|(stddev|var|covar)_(samp|pop)|stddev|variance|sem|corr|skewness|kurtosis(_pop)?|regr_(avgx|avgy|count|intercept|r2|slope|sxx|sxy|syy)");

  private final Cuts cuts;
  private final Link link;
  private final List<Algebra.Aggregate> calls;
  private final List<Algebra.Expression> groups;
  private final List<String> keys;
  private final String groupBy;

  Aggregates(Cuts cuts, Link link, Algebra.Select select) {
    this.cuts = cuts;
    this.link = link;
    this.calls =
        select.items().stream().flatMap(item -> item.aggregates().stream()).distinct().toList();
    this.groups = select.groups();
    this.keys = groups.stream().map(Algebra.Expression::text).toList();
    this.groupBy = groups.isEmpty() ? "" : "GROUP BY " + String.join(", ", keys);
  }

  Piece apply(Piece input, List<String> values, List<String> names) {
    boolean plainKeys = !groups.isEmpty() && groups.stream().allMatch(Algebra.Expression::isColumn);
    Optional<Piece> placed =
        input.inTasks() ? input.together(plainKeys ? keys : List.of()) : Optional.of(input);
    if (placed.isPresent()) {
      return grouped(placed.get(), values, names, "aggregate");
    }
    List<List<Algebra.Expression>> distinct =
        calls.stream()
            .map(Algebra.Aggregate::distinct)
            .filter(arguments -> !arguments.isEmpty())
            .distinct()
            .toList();
    boolean splits =
        calls.stream()
                .allMatch(
                    call ->
                        !call.ordered()
                            && (MERGES.containsKey(call.function())
                                || (call.distinct().isEmpty()
                                    && WITH_STATE.matcher(call.function()).matches())))
            && keys.stream()
                .allMatch(key -> key.matches("\\w+|\\(\\)|(GROUPING SETS|ROLLUP|CUBE)[\\w(), ]*"));
    if (splits && distinct.isEmpty()) {
      return inTwoSteps(input, values, names, plainKeys);
    }
    if (plainKeys) {
      return grouped(
          cuts.repartition(input, keys, "an aggregate needs each group whole"),
          values,
          names,
          "aggregate");
    }
    List<String> counted =
        distinct.stream().flatMap(List::stream).map(Algebra.Expression::text).toList();
    if (splits
        && groups.isEmpty()
        && distinct.size() == 1
        && counted.stream().allMatch(cuts::isSteady)) {
      return inTwoSteps(
          cuts.together(input, counted, "equal values count once"), values, names, false);
    }
    return grouped(cuts.opaque(input, "this aggregate"), values, names, "aggregate");
  }

  private Piece grouped(Piece input, List<String> values, List<String> names, String step) {
    return input
        .select("", values, names, groupBy)
        .counting(groups.isEmpty() ? 1 : input.count() / ROWS_OF_A_GROUP)
        .noting(step);
  }

  private Piece inTwoSteps(
      Piece input, List<String> values, List<String> names, boolean plainKeys) {
    List<String> columns =
        input.columns().stream()
            .filter(column -> groups.stream().anyMatch(group -> group.names().contains(column)))
            .toList();
    List<String> partial = new ArrayList<>(columns);
    List<String> partialNames = new ArrayList<>(columns);
    List<String> merged = new ArrayList<>(values);
    List<SqlType> types =
        calls.isEmpty()
            ? List.of()
            : cuts.writer()
                .types(
                    input.select(
                        calls.stream().map(Algebra.Aggregate::call).toList(),
                        Piece.numbered(calls.size())));
    // A call with a FILTER starts as one without does.
    for (Algebra.Aggregate call :
        calls.stream().sorted(Comparator.comparing(each -> -each.call().length())).toList()) {
      String name = "furrow_partial" + partial.size();
      String merge = MERGES.get(call.function());
      Exports.Split split =
          merge == null
              ? Exports.split(link, call.call(), cuts.writer().standIn(input))
              : new Exports.Split(
                  call.call(),
                  SqlText.of(
                      call.function().matches("count(_star)?") ? "coalesce(" : "(",
                      "system.main.",
                      merge,
                      "(",
                      SqlText.hole(0),
                      call.function().matches("count(_star)?") ? "), 0)" : "))"));
      partial.add(split.state());
      partialNames.add(name);
      merged.replaceAll(
          value ->
              value.replace(
                  call.call(),
                  Wire.typed(
                      split.merge().fill(unused -> SqlText.of(name)).toString(),
                      types.get(calls.indexOf(call)))));
    }
    Piece partly =
        partial.isEmpty()
            ? input.select(partial, partialNames)
            : input.select(
                "",
                partial,
                partialNames,
                columns.isEmpty() ? "" : "GROUP BY " + String.join(", ", columns));
    partly = partly.counting(columns.isEmpty() ? 1 : input.count()).noting("partial aggregate");
    return grouped(
        plainKeys
            ? cuts.repartition(partly, keys, "each group's partial aggregates are merged")
            : cuts.gather(partly, "final aggregate"),
        merged,
        names,
        "final aggregate");
  }
}
