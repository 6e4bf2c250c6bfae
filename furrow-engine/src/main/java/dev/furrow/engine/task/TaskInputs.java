package dev.furrow.engine.task;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Hands a function's tasks their work. All of a stage's tasks may share one. */
public interface TaskInputs {
  /** Consecutive rows of a batch that nothing will change. */
  record Morsel(Batch batch, int from, int to) {}

  /** All rows of an input that every run sees. */
  Spool whole(Operator.Exchange exchange);

  /** The next partition, from each sorted input; or null when none is left. */
  @Nullable List<BatchSource> nextPartition();

  /** The next rows of the streaming input; or null at its end. */
  @Nullable Morsel nextMorsel();
}
