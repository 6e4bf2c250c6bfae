package dev.furrow.engine.stage;

import dev.furrow.engine.plan.Operator;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * All of a statement's work.
 *
 * @param stages each after those whose rows it reads
 * @param result the last stage, whose rows stream to the user
 */
public record Job(List<Stage> stages, Operator.Query result) implements Serializable {
  public static Job of(Operator.Query plan) {
    Map<Integer, Stage> stages = new LinkedHashMap<>();
    cut(plan, stages);
    return new Job(List.copyOf(stages.values()), plan);
  }

  private static void cut(Operator operator, Map<Integer, Stage> stages) {
    if (stages.containsKey(operator.id())) {
      return;
    }
    operator.inputs().forEach(input -> cut(input, stages));
    if (operator instanceof Operator.Exchange || operator instanceof Operator.Store) {
      stages.put(operator.id(), new Stage(stages.size() + 1, operator));
    }
  }
}
