package dev.furrow.engine.task;

import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.HashExchange;
import dev.furrow.engine.plan.Operator;
import java.util.function.UnaryOperator;

/** One task's way into a hash exchange. It collects rows into runs, and combines them if it can. */
public final class Scatter implements AutoCloseable {
  private final Resources resources = new Resources();
  private final TaskContext context;
  private final HashExchange.Writer writer;
  private final Meters.Meter meter;
  private final UnaryOperator<Batch> combine;
  private final Batch rows;

  public Scatter(Operator.Exchange exchange, TaskContext context, HashExchange.Writer writer) {
    this.context = context;
    this.writer = writer;
    this.meter = resources.add(context.meters().open(exchange));
    this.combine =
        exchange.input() instanceof Operator.Combine step
            ? resources.add(new CombineStep(step, context))::apply
            : UnaryOperator.identity();
    this.rows = new Batch(exchange.types());
  }

  public void add(Batch batch) {
    rows.addRange(batch, 0, batch.size());
    writeIfFull();
  }

  /** Takes rows from a source that all of the stage's tasks share, with no copy between. */
  public void addAll(BatchSource source) {
    while (source.readInto(rows)) {
      writeIfFull();
    }
  }

  public void finish() {
    write();
    meter.time(writer::finish);
  }

  private void writeIfFull() {
    context.stop().check();
    if (writer.wants(rows)) {
      write();
    }
  }

  private void write() {
    if (rows.size() > 0) {
      Batch run = combine.apply(rows);
      meter.passed(run);
      meter.time(() -> writer.add(run));
      rows.clear();
    }
  }

  @Override
  public void close() {
    resources.close();
  }
}
