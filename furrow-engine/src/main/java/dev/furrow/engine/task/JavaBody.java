package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Execution;
import dev.furrow.api.Group;
import dev.furrow.api.Input;
import dev.furrow.api.Output;
import dev.furrow.api.PartitionFunction;
import dev.furrow.api.Row;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowFunction;
import dev.furrow.api.RowWriter;
import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.OutputContract;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Properties;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An instance of a Java function, made when it is first needed. */
final class JavaBody implements FunctionBody, Group {
  private final Operator.Run run;
  private final PlannedCall call;
  private final Steps steps;
  private final Cursor[] cursors;
  private final KeyRow key;
  private final OutputWriter[] writers;
  private final int splitPort;
  private @Nullable TaskServices services;
  private @Nullable RowFunction perRow;
  private @Nullable PartitionFunction perGroup;

  JavaBody(
      Operator.Run run, Steps steps, Cursor[] cursors, KeyRow key, List<Consumer<Batch>> outlets) {
    this.run = run;
    this.call = steps.context.calls().apply(run.call());
    this.steps = steps;
    this.cursors = cursors;
    this.key = key;
    this.splitPort = (int) run.ports().stream().takeWhile(port -> port.demand().isWhole()).count();
    this.writers = new OutputWriter[call.outputs().size()];
    List<Integer> read = run.products().stream().map(Operator.Product::output).toList();
    Function<Output, RowWriter> siblings =
        output -> writers[call.outputs().indexOf((OutputContract) output)];
    for (int output = 0; output < writers.length; output++) {
      int product = read.indexOf(output);
      var unread =
          new Operator.Product(
              output,
              List.of(),
              Map.of(),
              new Operator.Shape(List.of(SqlType.INTEGER), Properties.NONE, 0, ""));
      var target =
          new OutputWriter.Target(
              product < 0 ? unread : run.products().get(product),
              product < 0 ? batch -> {} : outlets.get(product),
              siblings);
      writers[output] = new OutputWriter(run, call, key, steps.context.workspace(), target);
    }
  }

  private void start() throws Exception {
    if (services != null) {
      return;
    }
    services = new TaskServices(steps.context, this::dimension);
    if (call.execution() instanceof Execution.PerRow rows) {
      perRow = services.keep(rows.function().create(services));
    } else {
      perGroup = services.keep(((Execution.PerGroup) call.execution()).function().create(services));
    }
  }

  private Spool.@Nullable Reader dimension(Input input) {
    Operator.Port port = run.ports().get(call.inputs().indexOf((InputContract) input));
    return port.demand().isWhole() ? steps.whole(port.rows()) : null;
  }

  @Override
  public void run() throws Exception {
    start();
    if (perGroup != null) {
      perGroup.process(this, writers[0]);
    } else {
      requireNonNull(perRow).process(cursors[splitPort], writers[0]);
    }
    for (OutputWriter writer : writers) {
      writer.forgetUnemitted();
    }
  }

  @Override
  public void flush() {
    for (OutputWriter writer : writers) {
      writer.flush();
    }
  }

  @Override
  public void finish(boolean ofTask) throws Exception {
    if (call.execution() instanceof Execution.PerRow
        && (services != null || (ofTask && perRow == null))) {
      start();
      requireNonNull(perRow).finish(writers[0]);
      flush();
    }
    close();
  }

  @Override
  public FurrowException explain(String where, Throwable thrown) {
    return FurrowException.inFunction(run.call().place(), where, thrown);
  }

  @Override
  public Row key() {
    return key;
  }

  @Override
  public RowCursor rows() {
    return cursors[0];
  }

  @Override
  public RowCursor rows(Input input) {
    return cursors[call.inputs().indexOf((InputContract) input)];
  }

  @Override
  public void close() throws Exception {
    try (TaskServices unused = services) {
      services = null;
    }
  }
}
