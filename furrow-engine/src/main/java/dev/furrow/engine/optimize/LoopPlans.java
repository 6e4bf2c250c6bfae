package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.furrow.engine.duckdb.Comparables;
import dev.furrow.engine.optimize.Candidate.Rows;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Placement;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Plans a round first, once with its variables spread anyhow and once with each partitioned as the
 * round wants it, and then what leads into the loop. The cheaper of the two stands.
 */
final class LoopPlans {
  private record Plan(Operator.Loop loop, double cost) {}

  private final Planner planner;
  private final Moves moves;
  private final Node.Loop loop;
  private final List<Relation.Result> results;

  LoopPlans(Planner planner, Node.Loop loop) {
    this.planner = planner;
    this.moves = planner.moves();
    this.loop = loop;
    this.results = planner.usage().results(loop);
  }

  /** One for each result that is read. */
  List<Rows> outputs() {
    Plan plan = plan(false);
    if (loop.carried().stream().anyMatch(carried -> !wantedKeys(carried.variable()).isEmpty())) {
      Plan partitioned = plan(true);
      plan = partitioned.cost < plan.cost ? partitioned : plan;
    }
    planner.spend(plan.cost);
    List<Rows> outputs = new ArrayList<>();
    for (Relation.Result result : results) {
      Operator.Stored last = plan.loop.results().get(outputs.size());
      var kept =
          new Operator.Result(
              moves.nextId(),
              plan.loop,
              outputs.size(),
              new Operator.Shape(
                  last.types(),
                  last.delivers(),
                  loop.depth(),
                  result.name() + " after the last round"));
      List<Integer> has = planner.usage().columns(loop.results().get(result.index()));
      List<Integer> read = planner.usage().columns(result).stream().map(has::indexOf).toList();
      double count = planner.count(result);
      var rows = new Rows(kept, 0, count, count);
      outputs.add(moves.project(rows, read, planner.usage().types(result)));
    }
    return outputs;
  }

  private List<Integer> wantedKeys(Relation.Variable variable) {
    Comparables comparables = planner.environment().settings().comparables();
    return planner.wants().of(variable).stream()
        .map(Wants.Want::columns)
        .filter(
            columns ->
                columns.stream()
                    .allMatch(
                        column -> comparables.comparesAsItIs(variable.fields().get(column).type())))
        .min(Comparator.comparingInt(List::size))
        .orElse(List.of());
  }

  private Plan plan(boolean partitioned) {
    return planner.inRound(
        loop.inner(),
        () -> {
          Map<Integer, Operator.Given> variables = new HashMap<>();
          for (Node.Carried each : loop.carried()) {
            Relation.Variable variable = each.variable();
            List<Integer> keys = partitioned ? wantedKeys(variable) : List.of();
            variables.put(
                variable.id(),
                planner.give(
                    variable, keys.isEmpty() ? Placement.ANYHOW : Placement.hashedBy(keys)));
          }
          List<Operator.Carried> carried = new ArrayList<>();
          Map<Integer, Operator.Stored> handedOn = new HashMap<>();
          for (Node.Carried each : loop.carried()) {
            List<Integer> keys = partitioned ? wantedKeys(each.variable()) : List.of();
            Operator.Stored next =
                stored(each.next(), keys, "the next round reads " + each.variable().name());
            handedOn.put(each.next().id(), next);
            carried.add(
                new Operator.Carried(
                    requireNonNull(variables.get(each.variable().id())),
                    stored(each.initial(), keys, "the first round reads " + each.variable().name()),
                    next));
          }
          List<Operator.Stored> last = new ArrayList<>();
          for (Relation.Result result : results) {
            Relation inner = loop.results().get(result.index());
            last.add(
                handedOn.containsKey(inner.id())
                    ? requireNonNull(handedOn.get(inner.id()))
                    : stored(inner, List.of(), result.name() + " is read after the loop"));
          }
          Operator.Stored condition =
              stored(loop.condition(), List.of(), "it decides on another round");
          String names =
              loop.carried().stream().map(each -> each.variable().name() + ", ").collect(joining());
          var shape =
              new Operator.Shape(
                  List.of(),
                  Properties.NONE,
                  loop.depth(),
                  names + "at most " + loop.cap().rounds() + " rounds");
          return new Plan(
              new Operator.Loop(
                  moves.nextId(), loop.inner(), carried, condition, last, loop.cap(), shape),
              planner.spent());
        });
  }

  private Operator.Stored stored(Relation relation, List<Integer> keys, String reason) {
    Rows rows =
        Candidate.cheapest(
            planner.candidates(relation).stream()
                .map(
                    each ->
                        keys.isEmpty()
                                || (each instanceof Rows placed
                                    && placed.placement().isHashedBy(keys))
                            ? moves.keep(each, reason)
                            : moves
                                .repartition(each, keys, planner.fields(relation), reason + " so")
                                .orElseThrow()));
    planner.spend(rows.cost());
    return (Operator.Stored) rows.operator();
  }
}
