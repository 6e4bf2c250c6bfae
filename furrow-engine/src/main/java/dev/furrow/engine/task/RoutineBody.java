package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.exchange.Buffer;
import dev.furrow.engine.exchange.Storage;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.stage.Job;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Runs a procedure's own job on each run's rows. A loop in it waits for no other run. */
final class RoutineBody implements FunctionBody {
  private final Operator.Run run;
  private final Steps steps;
  private final Cursor[] cursors;
  private final Job job;
  private final List<Buffer> buffers = new ArrayList<>();
  private final Map<Operator.Slot, Storage> parameters = new HashMap<>();
  private final List<Consumer<Batch>> outlets;

  RoutineBody(Operator.Run run, Steps steps, Cursor[] cursors, List<Consumer<Batch>> outlets) {
    Operator.Routine routine = requireNonNull(run.routine());
    this.run = run;
    this.steps = steps;
    this.cursors = cursors;
    this.outlets = outlets;
    this.job = Job.of(routine.results());
    for (Operator.Given parameter : routine.parameters()) {
      buffers.add(steps.buffer(parameter.types()));
      parameters.put(parameter.slot(), buffers.get(buffers.size() - 1));
    }
  }

  @Override
  public void run() {
    for (int port = 0; port < cursors.length; port++) {
      cursors[port].drainInto(buffers.get(port));
    }
    steps.surroundings.run(job, parameters, outlets, steps.context);
  }

  @Override
  public FurrowException explain(String where, Throwable thrown) {
    FurrowException error = steps.context.stop().explain(thrown);
    return steps.context.stop().requested()
        ? error
        : error.reworded(where + ": " + error.reason()).orAt(run.call().place());
  }
}
