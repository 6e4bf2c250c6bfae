package dev.furrow.engine.task;

import dev.furrow.api.Execution;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.exchange.Buffer;
import dev.furrow.engine.exchange.Groups;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.plan.Demand;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Properties;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts each share of a call's inputs into runs, and has the function's body do each. */
final class FunctionStep extends Step implements AutoCloseable {
  private final Operator.Run run;
  private final Steps steps;
  private final Meters.Meter meter;
  private final KeyRow key;
  private final @Nullable Audit audit;
  private final FunctionBody body;

  /** By input. */
  private final Cursor[] cursors;

  private final int[] wholePorts;
  private final int[] splitPorts;
  private final List<Step> splitSteps = new ArrayList<>();

  /** Where a run's rows are held to be audited. */
  private final List<Buffer> held = new ArrayList<>();

  private final boolean perRow;
  private List<Consumer<Batch>> sinks = List.of();
  private Audit.@Nullable RunLog entry;

  /** What a later step threw through the function, which may have caught it. */
  private @Nullable RuntimeException downstream;

  FunctionStep(Operator.Run run, Steps steps) {
    super(run, steps);
    PlannedCall call = steps.context.calls().apply(run.call());
    List<Operator.Port> ports = run.ports();
    this.run = run;
    this.steps = steps;
    this.meter = steps.meter(run);
    this.key = new KeyRow(run.call(), ports);
    this.audit = steps.surroundings.audit(run);
    this.perRow = call.execution() instanceof Execution.PerRow;
    this.cursors =
        call.inputs().stream()
            .map(input -> new Cursor(input, steps.context.stop()))
            .toArray(Cursor[]::new);
    this.wholePorts =
        IntStream.range(0, ports.size())
            .filter(port -> ports.get(port).demand().isWhole())
            .toArray();
    this.splitPorts =
        IntStream.range(0, ports.size())
            .filter(port -> !ports.get(port).demand().isWhole())
            .toArray();
    Arrays.stream(splitPorts).forEach(port -> splitSteps.add(steps.of(ports.get(port).rows())));
    ports.stream()
        .filter(unused -> audit != null)
        .forEach(port -> held.add(steps.buffer(port.rows().types())));
    List<Consumer<Batch>> outlets =
        IntStream.range(0, run.products().size())
            .<Consumer<Batch>>mapToObj(product -> batch -> send(product, batch))
            .toList();
    this.body =
        run.routine() != null
            ? new RoutineBody(run, steps, cursors, outlets)
            : new JavaBody(run, steps, cursors, key, outlets);
  }

  @Override
  void push(Share share, Consumer<Batch> sink) {
    run(share, List.of(sink));
  }

  void run(Share share, List<Consumer<Batch>> targets) {
    sinks = targets;
    if (share.first()) {
      Arrays.stream(wholePorts)
          .forEach(
              port ->
                  meter.in(
                      steps
                          .surroundings
                          .storage((Operator.Stored) run.ports().get(port).rows())
                          .rowsIn(Partition.ALL)));
    }
    if (perRow) {
      splitSteps
          .get(0)
          .push(
              share,
              batch ->
                  guarded(
                      () -> {
                        meter.in(batch.size());
                        cursors[splitPorts[0]].restart(null).moveTo(batch, 0, batch.size());
                        runOnce();
                        // The batch is about to change, and a LIMIT downstream may be waiting for
                        // just these rows.
                        body.flush();
                      }));
    } else {
      var readers = new GroupReader[splitPorts.length];
      for (int i = 0; i < readers.length; i++) {
        Demand.Runs runs = run.ports().get(splitPorts[i]).demand().runs();
        readers[i] =
            new GroupReader(
                splitPorts[i],
                Demand.compared(runs.keys()),
                counted(splitSteps.get(i).runs(share, runs)));
      }
      guarded(() -> eachRun(readers, share.first()));
    }
    // What a row function emits at its end belongs to the partition that it came from.
    boolean placed =
        perRow
            && share.partition() != null
            && run.products().stream()
                .anyMatch(product -> !product.shape().delivers().equals(Properties.NONE));
    if (share.last() || placed) {
      guarded(() -> body.finish(share.last()));
    }
  }

  private Groups.Reader counted(Groups.Reader batches) {
    return () -> {
      Groups groups = batches.next();
      meter.in(groups == null ? 0 : groups.rows().size());
      return groups;
    };
  }

  private interface Work {
    void run() throws Exception;
  }

  private void guarded(Work work) {
    meter.resume();
    try {
      work.run();
      if (downstream != null) {
        throw downstream;
      }
    } catch (Throwable e) {
      throw downstream != null
          ? downstream
          : body.explain(run.call().function() + key.describe(), e);
    } finally {
      meter.pause();
    }
  }

  /** Runs once for each key that any input has. A function that needs no key runs at least once. */
  private void eachRun(GroupReader[] readers, boolean first) throws Exception {
    boolean[] taking = new boolean[readers.length];
    if (first
        && least(readers) == null
        && run.ports().stream().allMatch(port -> port.demand().runs().takePartitions())) {
      Arrays.stream(splitPorts).forEach(port -> cursors[port].restart(null));
      runOnce();
    }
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
      runOnce();
      for (int i = 0; i < readers.length; i++) {
        if (taking[i]) {
          readers[i].nextGroup();
        }
      }
    }
    key.show(-1, key.batch, -1);
    body.flush();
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

  private void runOnce() throws Exception {
    steps.context.stop().check();
    for (int port : wholePorts) {
      cursors[port].restart(Cursor.over(steps.whole(run.ports().get(port).rows())));
    }
    meter.executed();
    if (audit == null) {
      body.run();
      return;
    }
    for (int port = 0; port < cursors.length; port++) {
      cursors[port].drainInto(held.get(port));
      cursors[port].restart(Cursor.over(held.get(port).batches()));
    }
    entry = audit.startRun(held);
    body.run();
    body.flush();
  }

  private void send(int product, Batch batch) {
    steps.context.stop().check();
    meter.out(batch.size(), batch.bytes());
    meter.pause();
    try {
      if (entry != null) {
        entry.output(product, batch);
      }
      sinks.get(product).accept(batch);
    } catch (RuntimeException e) {
      downstream = e;
      throw e;
    } finally {
      meter.resume();
    }
  }

  @Override
  public void close() {
    try {
      body.close();
    } catch (Exception e) {
      throw body.explain(run.call().function(), e);
    }
  }
}
