package dev.furrow.engine.bind;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Annotation;
import dev.furrow.api.Annotation.Split;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.Input.Distribution;
import dev.furrow.engine.contract.CallSpec.OrderTerm;
import dev.furrow.engine.contract.CallSpec.Term;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.plan.Properties.Spread;
import dev.furrow.engine.plan.Relation.Need;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides how each input must arrive. The call decides first, then the function's annotations. */
final class Needs {
  private final PlannedCall call;
  private final String function;
  private final boolean constantKeys;
  private final Link link;

  Needs(PlannedCall call, boolean constantKeys, Link link) {
    this.call = call;
    this.function = call.spec().function();
    this.constantKeys = constantKeys;
    this.link = link;
  }

  List<Need> all() {
    List<InputContract> inputs = call.inputs();
    List<Distribution> ways = inputs.stream().map(this::distribution).toList();
    int any = Collections.frequency(ways, Distribution.ANY);
    boolean keyed = ways.contains(Distribution.KEYED);
    if (any > 1 || (any == 1 && keyed)) {
      throw error(
          inputs.get(ways.lastIndexOf(Distribution.ANY)),
          "beside an input that is split anyhow, all others must be DIMENSION");
    }
    if (isRowFunction() && any == 0) {
      throw error(inputs.get(0), "it works row by row, so one input must not be a DIMENSION");
    }
    List<List<Term>> keys =
        CommonKeys.cast(inputs.stream().map(this::keys).toList(), call.spec().inputs(), link);
    return IntStream.range(0, inputs.size())
        .mapToObj(i -> need(inputs.get(i), ways.get(i), keys.get(i), keyed || any > 0))
        .toList();
  }

  private Need need(InputContract input, Distribution way, List<Term> keys, boolean parallel) {
    List<OrderTerm> order = order(input);
    if (way == Distribution.DIMENSION) {
      return parallel
          ? new Need(
              Spread.EVERYWHERE,
              keys,
              order,
              "every run of %s sees all of %s".formatted(function, input.name()))
          : new Need(Spread.ONE_PLACE, keys, order, function + " runs once, on all rows");
    }
    if (way == Distribution.ANY) {
      return new Need(
          Spread.ANYHOW, keys, order, function + " takes any split, with each part in order");
    }
    String names = keys.stream().map(key -> key.field().name()).collect(joining(", "));
    return constantKeys
        ? new Need(Spread.ONE_PLACE, keys, order, function + " has a constant key, so it runs once")
        : new Need(
            Spread.BY_KEY,
            keys,
            order,
            "by %s, as %s needs each group whole".formatted(names, function));
  }

  private Distribution distribution(InputContract input) {
    Optional<Split> finest = finest(input);
    Distribution stated = input.distribution();
    if (stated == Distribution.KEYED && isRowFunction()) {
      throw error(input, "it works row by row, and takes no PARTITION BY");
    }
    if (stated == Distribution.ANY
        && !isRowFunction()
        && finest.filter(Split.Any.class::isInstance).isEmpty()) {
      throw error(input, "it needs whole groups, so give PARTITION BY a key in place of ANY");
    }
    if (stated != Distribution.UNSTATED) {
      return stated;
    }
    if (finest.filter(Split.None.class::isInstance).isPresent()) {
      return Distribution.DIMENSION;
    }
    if (isRowFunction()) {
      return Distribution.ANY;
    }
    return finest
        .map(split -> split instanceof Split.Any ? Distribution.ANY : Distribution.KEYED)
        .orElseThrow(
            () ->
                error(
                    input,
                    "it works on groups, so this input needs PARTITION BY"
                        + (call.inputs().size() > 1
                            ? " or DIMENSION"
                            : "; PARTITION BY 1 makes one group")));
  }

  private List<Term> keys(InputContract input) {
    if (input.distribution() == Distribution.UNSTATED
        && !isRowFunction()
        && finest(input).orElse(null) instanceof Split.By split) {
      return split.columns().stream().map(input::field).map(Term::column).toList();
    }
    return input.spec().keys();
  }

  private Optional<Split> finest(Input input) {
    return call.declared(Annotation.Partition.class)
        .filter(partition -> partition.input().equals(input))
        .map(Annotation.Partition::finest)
        .findFirst();
  }

  private List<OrderTerm> order(InputContract input) {
    Stream<Annotation.Sort> grouping =
        call.declared(Annotation.ExpectGrouping.class)
            .filter(expected -> expected.input().equals(input))
            .flatMap(expected -> expected.columns().stream())
            .map(column -> new Annotation.Sort(column, false));
    Stream<Annotation.Sort> sorting =
        call.declared(Annotation.ExpectSorting.class)
            .filter(expected -> expected.input().equals(input))
            .flatMap(expected -> expected.order().stream());
    Stream<OrderTerm> expected =
        Stream.concat(grouping, sorting)
            .map(
                sort ->
                    new OrderTerm(
                        Term.column(input.field(sort.column())), sort.descending(), false));
    return Stream.concat(expected, input.spec().order().stream()).toList();
  }

  private boolean isRowFunction() {
    return call.execution() instanceof Execution.PerRow;
  }

  private FurrowException error(InputContract input, String message) {
    return FurrowException.at(input.spec().place(), function + ": " + message);
  }
}
