package dev.furrow.engine.task;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.HashExchange;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.task.Meters.Meter;
import java.util.function.UnaryOperator;

/** Takes rows from a query that all of the stage's tasks share, and writes them to an exchange. */
public final class ScatterTask {
  /** Enough for a hundred rows in a bucket, while one column still fits a core's cache. */
  private static final int ROWS_IN_A_RUN = 112 * 1024;

  private ScatterTask() {}

  public static void run(
      Operator.Exchange exchange,
      TaskContext context,
      BatchSource source,
      HashExchange.Writer writer) {
    try (var resources = new Resources()) {
      Meter meter = resources.add(context.meters().open(exchange));
      UnaryOperator<Batch> combine =
          exchange.input() instanceof Operator.Combine step
              ? resources.add(new CombineStep(step, context))::apply
              : UnaryOperator.identity();
      var rows = new Batch(exchange.types());
      long mostBytes = context.workspace().taskBytes() / 6;
      for (boolean more = true; more; ) {
        context.stop().check();
        more = source.readInto(rows);
        if (rows.size() > 0
            && (!more || rows.size() >= ROWS_IN_A_RUN || rows.bytes() >= mostBytes)) {
          Batch run = combine.apply(rows);
          meter.passed(run);
          meter.time(() -> writer.add(run));
          rows.clear();
        }
      }
      meter.time(writer::finish);
    }
  }
}
