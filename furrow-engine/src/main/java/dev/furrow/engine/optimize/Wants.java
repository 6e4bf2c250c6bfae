package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.duckdb.Outline;
import dev.furrow.engine.plan.Demand;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.plan.Spread;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;

/**
 * Sends requirements down: for each table, the keys by which some later step would like to find it
 * partitioned. The planner then considers making those partitions earlier, where rows may be fewer.
 */
final class Wants {
  /** Columns of a batch, and the node that asks for them. */
  record Want(int asker, List<Integer> columns) {}

  private final Usage usage;
  private final IdentityHashMap<Reading, Set<Want>> ofReadings = new IdentityHashMap<>();
  private final Map<Integer, Set<Want>> ofRelations = new HashMap<>();
  private final Map<Integer, Node.Carried> carried = new HashMap<>();

  Wants(Usage usage) {
    this.usage = usage;
  }

  void sendDown() {
    for (Node node : usage.nodes()) {
      if (node instanceof Node.Loop loop) {
        loop.carried().forEach(each -> carried.put(each.variable().id(), each));
      }
    }
    for (Node node : usage.nodes()) {
      if (node instanceof Node.Call call) {
        usage.inlets(call).stream()
            .filter(inlet -> inlet.layout().demand().spread() == Spread.BY_KEY)
            .forEach(
                inlet ->
                    want(
                        inlet.reading(),
                        new Want(call.id(), Demand.columns(inlet.layout().demand().keys()))));
      }
    }
  }

  Set<Want> of(Relation relation) {
    return ofRelations.getOrDefault(relation.id(), Set.of());
  }

  Set<Want> of(Reading reading) {
    return ofReadings.getOrDefault(reading, Set.of());
  }

  private void want(Reading reading, Want want) {
    if (!ofReadings.computeIfAbsent(reading, unused -> new LinkedHashSet<>()).add(want)
        || reading.outline().isEmpty()) {
      return;
    }
    Outline outline = reading.outline().orElseThrow();
    for (Relation source : reading.scanned()) {
      List<Integer> columns = usage.columns(source);
      want(
          source,
          want,
          column ->
              Lineage.matched(outline, Lineage.of(outline, column)).stream()
                  .filter(origin -> origin.relation() == source.id())
                  .mapToInt(origin -> columns.indexOf(origin.field()))
                  .max()
                  .orElse(-1));
    }
  }

  /** Any part of a key will do, so it asks for the part that the source has. */
  private void want(Relation source, Want want, IntUnaryOperator origin) {
    traced(want, origin)
        .filter(ofRelations.computeIfAbsent(source.id(), id -> new LinkedHashSet<>())::add)
        .ifPresent(own -> passOn(source, own));
  }

  private static Optional<Want> traced(Want want, IntUnaryOperator origin) {
    List<Integer> columns =
        want.columns.stream()
            .map(origin::applyAsInt)
            .filter(column -> column >= 0)
            .distinct()
            .toList();
    return columns.isEmpty() ? Optional.empty() : Optional.of(new Want(want.asker, columns));
  }

  private void passOn(Relation relation, Want want) {
    if (relation instanceof Relation.Query query) {
      want(usage.reading(query), want);
    } else if (relation instanceof Relation.Result result
        && result.source() instanceof Node.Call call) {
      Promises promises = Promises.of(usage, result);
      for (int input = 0; input < call.inputs().size(); input++) {
        Reading reading = usage.inlets(call).get(input).reading();
        traced(want, promises.keysFrom(input)::get).ifPresent(own -> want(reading, own));
      }
    } else if (relation instanceof Relation.Result result) {
      Relation inner = ((Node.Loop) result.source()).results().get(result.index());
      want(inner, want, column -> usage.columns(inner).indexOf(usage.columns(result).get(column)));
    } else if (carried.containsKey(relation.id())) {
      Node.Carried variable = requireNonNull(carried.get(relation.id()));
      want(variable.initial(), want, column -> column);
      want(variable.next(), want, column -> column);
    }
  }
}
