package dev.furrow.engine.stage;

import dev.furrow.engine.plan.Operator;
import java.io.Serializable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The operators from one that keeps its rows down to the next such. A task is a stage on a share of
 * its input.
 *
 * @param round for a loop, the stages of one round
 */
public record Stage(Operator root, @Nullable Job round) implements Serializable {
  /** The kept rows that it needs. */
  Stream<Operator.Slot> reads() {
    Stream<Operator.Slot> own = root.inputs().stream().flatMap(Job::reads);
    return round == null ? own : Stream.concat(own, round.stages().stream().flatMap(Stage::reads));
  }
}
