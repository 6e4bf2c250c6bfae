package dev.furrow.engine.stage;

import dev.furrow.engine.plan.Operator;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The work of a statement, of one run of a routine, or of one round of a loop.
 *
 * @param stages each after those whose rows it reads
 * @param results what is read once the stages have run
 * @param freed for each stage, the kept rows that nothing reads after it
 */
public record Job(
    List<Stage> stages, List<? extends Operator> results, List<List<Operator.Slot>> freed)
    implements Serializable {
  public static Job of(List<? extends Operator> results) {
    var cutter = new Cutter(null, 0);
    results.forEach(cutter::cut);
    return cutter.job(results);
  }

  /** The kept rows that an operator reads, with those that stream into it. */
  static Stream<Operator.Slot> reads(Operator operator) {
    if (operator instanceof Operator.Stored stored) {
      return Stream.of(stored.slot());
    }
    return operator instanceof Operator.Store
        ? Stream.empty()
        : operator.inputs().stream().flatMap(Job::reads);
  }

  /** Cuts a plan at its exchanges. What a round does not change goes to the job around the loop. */
  private static final class Cutter {
    private final @Nullable Cutter outer;
    private final int depth;
    private final Map<Integer, Stage> stages = new LinkedHashMap<>();

    Cutter(@Nullable Cutter outer, int depth) {
      this.outer = outer;
      this.depth = depth;
    }

    void cut(Operator operator) {
      if (operator instanceof Operator.Result result) {
        add(result.source());
      } else if (operator instanceof Operator.Exchange || operator instanceof Operator.Store) {
        add(operator);
      } else {
        operator.inputs().forEach(this::cut);
      }
    }

    private void add(Operator root) {
      if (outer != null && root.depth() < depth) {
        outer.add(root);
      } else if (root instanceof Operator.Loop loop && !stages.containsKey(root.id())) {
        loop.carried().forEach(carried -> cut(carried.initial()));
        var round = new Cutter(this, loop.inner());
        loop.round().forEach(round::cut);
        stages.put(root.id(), new Stage(root, round.job(loop.round())));
      } else if (!stages.containsKey(root.id())) {
        root.inputs().forEach(this::cut);
        stages.put(root.id(), new Stage(root, null));
      }
    }

    Job job(List<? extends Operator> results) {
      List<Stage> inOrder = List.copyOf(stages.values());
      Set<Operator.Slot> needed =
          results.stream().flatMap(Job::reads).collect(Collectors.toCollection(HashSet::new));
      Deque<List<Operator.Slot>> freed = new ArrayDeque<>();
      for (int i = inOrder.size() - 1; i >= 0; i--) {
        freed.push(inOrder.get(i).reads().filter(needed::add).toList());
      }
      return new Job(inOrder, results, List.copyOf(freed));
    }
  }
}
