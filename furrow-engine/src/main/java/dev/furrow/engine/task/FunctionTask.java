package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Execution;
import dev.furrow.api.Group;
import dev.furrow.api.Input;
import dev.furrow.api.PartitionFunction;
import dev.furrow.api.Row;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowFunction;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.task.Meters.Meter;
import dev.furrow.engine.task.TaskInputs.Morsel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs one instance of a function until the stage has no work left. */
public final class FunctionTask {
  private final Operator.Run run;
  private final PlannedCall call;
  private final TaskContext context;
  private final TaskInputs inputs;
  private final Meter meter;
  private final KeyRow key;
  private final OutputWriter out;

  /** By input. */
  private final Cursor[] cursors;

  private final Map<Integer, Spool> wholeInputs = new HashMap<>();
  private final int[] wholePorts;

  private final Group group =
      new Group() {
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
          return cursors[call.inputs().indexOf(input)];
        }
      };

  /** The user's code on the rows that the cursors are at. */
  private interface Step {
    void run() throws Exception;
  }

  /** The sink must not keep the batch. */
  public FunctionTask(
      Operator.Run run, TaskContext context, TaskInputs inputs, Consumer<Batch> sink) {
    this.run = run;
    this.call = context.calls().apply(run.call());
    this.context = context;
    this.inputs = inputs;
    this.meter = context.meters().open(run);
    this.key = new KeyRow(run.call(), run.ports());
    this.out = new OutputWriter(run, call, key, context.workspace(), batch -> send(batch, sink));
    this.cursors =
        call.inputs().stream()
            .map(input -> new Cursor(input, context.stop()))
            .toArray(Cursor[]::new);
    for (int port = 0; port < cursors.length; port++) {
      if (run.inputs().get(port) instanceof Operator.Exchange exchange) {
        wholeInputs.put(port, inputs.whole(exchange));
      }
    }
    this.wholePorts = wholeInputs.keySet().stream().mapToInt(port -> port).toArray();
  }

  public void run() {
    meter.resume();
    try (var services =
        new TaskServices(context, input -> wholeInputs.get(call.inputs().indexOf(input)))) {
      if (call.execution() instanceof Execution.PerRow perRow) {
        perRow(services.keep(perRow.function().create(services)));
      } else {
        perGroup(
            services.keep(((Execution.PerGroup) call.execution()).function().create(services)));
      }
      out.flush();
    } catch (Throwable e) {
      throw FurrowException.inFunction(
          run.call().place(), run.call().function() + key.describe(), e);
    } finally {
      meter.pause();
      meter.close();
    }
  }

  private void perRow(RowFunction function) throws Exception {
    Cursor rows = cursors[splitPort()];
    if (run.streamed().isEmpty()) {
      eachGroup(() -> function.process(rows, out));
    }
    for (Morsel morsel = nextMorsel(); morsel != null; morsel = nextMorsel()) {
      rows.restart(null).moveTo(morsel.batch(), morsel.from(), morsel.to());
      meter.executed();
      function.process(rows, out);
      // A LIMIT downstream may be waiting for just these rows.
      out.flush();
    }
    function.finish(out);
  }

  private void perGroup(PartitionFunction function) throws Exception {
    Step step = () -> function.process(group, out);
    if (!run.sorted().isEmpty()) {
      eachGroup(step);
      return;
    }
    if (run.streamed().isPresent()) {
      Morsel start = nextMorsel();
      if (start == null) {
        return;
      }
      cursors[splitPort()]
          .restart(this::supplyMorsel)
          .moveTo(start.batch(), start.from(), start.to());
    }
    runOnce(step);
  }

  private void eachGroup(Step step) throws Exception {
    List<Operator.Sort> sorts = run.sorted();
    try (var resources = new Resources()) {
      List<TimedSorter> sorters =
          sorts.stream()
              .map(sort -> resources.add(new TimedSorter(sort, context, sorts.size())))
              .toList();
      for (var partition = inputs.nextPartition();
          partition != null;
          partition = inputs.nextPartition()) {
        var readers = new GroupReader[sorts.size()];
        for (int i = 0; i < readers.length; i++) {
          Operator.Sort sort = sorts.get(i);
          readers[i] =
              new GroupReader(
                  portOf(sort), sort.groups(), sorters.get(i).sort(partition.get(i), meter));
        }
        eachGroup(readers, step);
        key.show(-1, key.batch, -1);
        out.flush();
      }
    }
  }

  /** Runs once for each key that any input has. */
  private void eachGroup(GroupReader[] readers, Step step) throws Exception {
    boolean[] taking = new boolean[readers.length];
    for (GroupReader least = least(readers); least != null; least = least(readers)) {
      for (int i = readers.length - 1; i >= 0; i--) {
        GroupReader reader = readers[i];
        taking[i] = reader == least || (reader.hasGroup() && reader.compareTo(least) == 0);
        if (taking[i]) {
          reader.open(cursors[reader.port()], key);
        } else {
          cursors[reader.port()].restart(null);
        }
      }
      runOnce(step);
      for (int i = 0; i < readers.length; i++) {
        if (taking[i]) {
          readers[i].nextGroup();
        }
      }
    }
  }

  private static @Nullable GroupReader least(GroupReader[] readers) {
    GroupReader least = null;
    for (GroupReader reader : readers) {
      if (reader.hasGroup() && (least == null || reader.compareTo(least) < 0)) {
        least = reader;
      }
    }
    return least;
  }

  private void runOnce(Step step) throws Exception {
    context.stop().check();
    for (int port : wholePorts) {
      cursors[port].restart(Cursor.over(requireNonNull(wholeInputs.get(port)).reader()));
    }
    meter.executed();
    step.run();
    out.forgetUnemitted();
  }

  private boolean supplyMorsel(Cursor cursor) {
    Morsel morsel = nextMorsel();
    if (morsel != null) {
      cursor.moveTo(morsel.batch(), morsel.from(), morsel.to());
    }
    return morsel != null;
  }

  private @Nullable Morsel nextMorsel() {
    Morsel morsel =
        run.streamed().isEmpty() ? null : meter.<@Nullable Morsel>untimed(inputs::nextMorsel);
    // An input that was cut short must not pass for one that ended.
    context.stop().check();
    return morsel;
  }

  private int splitPort() {
    return IntStream.range(0, cursors.length)
        .filter(port -> !wholeInputs.containsKey(port))
        .findFirst()
        .orElseThrow();
  }

  private int portOf(Operator input) {
    return IntStream.range(0, cursors.length)
        .filter(port -> run.inputs().get(port).id() == input.id())
        .findFirst()
        .orElseThrow();
  }

  private void send(Batch batch, Consumer<Batch> sink) {
    context.stop().check();
    meter.out(batch.size(), batch.bytes());
    meter.pause();
    try {
      sink.accept(batch);
    } finally {
      meter.resume();
    }
  }
}
