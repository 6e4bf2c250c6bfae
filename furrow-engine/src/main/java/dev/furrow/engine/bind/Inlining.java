package dev.furrow.engine.bind;

import static java.util.stream.Collectors.toSet;

import dev.furrow.api.Annotation;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.plan.Costs;
import dev.furrow.engine.plan.Need;
import dev.furrow.engine.plan.Node;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Chooses whether a body becomes part of its caller's plan, or stays a routine to run for each
 * group or partition.
 */
record Inlining(
    Environment environment, Scope scope, PlannedCall planned, List<Node.CallInput> inputs) {
  /**
   * The coarsest split is one run, and that is best done by DuckDB on all threads with no rows
   * moved, unless the body is costly for its rows or is known to keep a partitioning that is there.
   */
  boolean isChosen() {
    if (planned.inputs().stream().anyMatch(InputContract::takesAllGroups)) {
      return true;
    }
    boolean ordered = inputs.stream().anyMatch(input -> !input.need().fullOrder().isEmpty());
    // Only a call of its own can say that it changes with every round.
    boolean unsteady =
        scope.repeated()
            && planned.declared(Annotation.Nondeterministic.class).findAny().isPresent();
    if (ordered
        || unsteady
        || !inputs.stream().allMatch(input -> input.need().allowsOneRun())
        || (environment.switches().verify() && planned.promises())) {
      return false;
    }
    List<Node.CallInput> split = inputs.stream().filter(input -> !input.need().isWhole()).toList();
    if (split.isEmpty()) {
      return true;
    }
    boolean keepsKey =
        planned.outputs().stream()
            .anyMatch(
                output ->
                    output.declared(Annotation.KeepsKey.class).findAny().isPresent()
                        || output.declared(Annotation.DerivesKey.class).findAny().isPresent());
    if (!environment.switches().optimize()
        || (keepsKey && split.stream().allMatch(Inlining::mayArrivePartitioned))) {
      return false;
    }
    return planned.costOfRow() <= 1
        || !new Costs(environment.slots().orElse(environment.settings().threads()))
            .paysToSplit(
                split.stream()
                    .mapToDouble(input -> environment.estimates().rows(input.from()))
                    .sum(),
                planned.costOfRow());
  }

  /**
   * Whether the nearest call before an input has keys that would do for it, going by their names.
   */
  private static boolean mayArrivePartitioned(Node.CallInput input) {
    Set<String> wanted = names(input.need());
    Set<Integer> seen = new HashSet<>();
    for (Deque<Node> left = new ArrayDeque<>(input.from().table().sources()); !left.isEmpty(); ) {
      Node node = left.pop();
      List<Set<String>> keys =
          node instanceof Node.Call call
              ? call.inputs().stream()
                  .map(each -> names(each.need()))
                  .filter(names -> !names.isEmpty())
                  .toList()
              : List.of();
      if (keys.stream()
          .anyMatch(names -> wanted.isEmpty() || !Collections.disjoint(wanted, names))) {
        return true;
      }
      if (keys.isEmpty() && seen.add(node.id())) {
        left.addAll(node.reads());
      }
    }
    return false;
  }

  private static Set<String> names(Need need) {
    return need.keys().stream()
        .map(key -> key.field().name().toLowerCase(Locale.ROOT))
        .collect(toSet());
  }
}
