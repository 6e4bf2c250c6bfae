package dev.furrow.engine.task;

import dev.furrow.api.Execution;
import dev.furrow.data.Batch;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.exchange.Buffer;
import dev.furrow.engine.exchange.Groups;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Demand;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Properties;
import dev.furrow.runner.instance.CallLayout;
import dev.furrow.runner.instance.Cursor;
import dev.furrow.runner.instance.KeyRow;
import dev.furrow.runner.instance.Position;
import dev.furrow.runner.instance.Worker;
import dev.furrow.runner.load.ContextLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts each share of a call's inputs into runs, and has a worker do each. */
final class FunctionStep extends Step implements AutoCloseable {
  private final Operator.Run run;
  private final Steps steps;
  private final Meters.Meter meter;
  private final Position position;
  private final ClassLoader loader;
  private final @Nullable Audit audit;
  private final Worker body;

  private final int[] wholePorts;
  private final int[] splitPorts;
  private final List<Step> splitSteps = new ArrayList<>();

  /** Where a run's rows are held to be audited. */
  private final List<Buffer> held = new ArrayList<>();

  private final boolean perRow;

  /** By port: whether there is no run in which it is empty. */
  private final boolean[] prunes;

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
    CallLayout layout = Layouts.of(run, call, steps.context.workspace());
    this.position = new Position(layout, call.inputs(), steps.context.stop()::check);
    this.loader = Workers.loader(call);
    this.audit = steps.surroundings.audit(run);
    this.perRow = call.execution() instanceof Execution.PerRow;

    this.prunes = new boolean[ports.size()];
    for (int port = 0; port < prunes.length; port++) {
      prunes[port] = call.spec().inputs().get(port).prunes();
    }
    this.wholePorts =
        IntStream.range(0, ports.size())
            .filter(port -> ports.get(port).demand().isWhole())
            .toArray();
    this.splitPorts = layout.splitPorts();
    Arrays.stream(splitPorts).forEach(port -> splitSteps.add(steps.of(ports.get(port).rows())));
    ports.stream()
        .filter(unused -> audit != null)
        .forEach(port -> held.add(steps.buffer(port.rows().types())));
    List<Consumer<Batch>> outlets =
        IntStream.range(0, run.products().size())
            .<Consumer<Batch>>mapToObj(product -> batch -> send(product, batch))
            .toList();
    List<Integer> read = run.products().stream().map(Operator.Product::output).toList();
    List<Consumer<Batch>> byOutput =
        IntStream.range(0, call.outputs().size())
            .<Consumer<Batch>>mapToObj(
                output -> read.contains(output) ? outlets.get(read.indexOf(output)) : batch -> {})
            .toList();
    IntFunction<Spool.@Nullable Reader> whole =
        port -> ports.get(port).demand().isWhole() ? steps.whole(ports.get(port).rows()) : null;
    this.body =
        run.routine() != null
            ? new RoutineWorker(run, steps, position, outlets)
            : Workers.function(
                new Assignment(call, layout, position, steps.context, whole, byOutput));
  }

  @Override
  void push(Share share, Consumer<Batch> sink) {
    run(share, List.of(sink));
  }

  void run(Share share, List<Consumer<Batch>> targets) {
    sinks = targets;
    if (share.first()) {
      Arrays.stream(wholePorts).forEach(port -> meter.in(rowsOfWhole(port)));
    }
    if (Arrays.stream(wholePorts).anyMatch(port -> prunes[port] && rowsOfWhole(port) == 0)) {
      return;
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
                        position.cursor(splitPorts[0]).restart(null).moveTo(batch, 0, batch.size());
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
                run.ports().get(splitPorts[i]).demand().merged(),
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

  private long rowsOfWhole(int port) {
    return steps
        .surroundings
        .storage((Operator.Stored) run.ports().get(port).rows())
        .rowsIn(Partition.ALL);
  }

  private Groups.Reader counted(Groups.Reader batches) {
    return new Groups.Reader() {
      @Override
      public @Nullable Groups next() {
        Groups groups = batches.next();
        meter.in(groups == null ? 0 : groups.rows().size());
        return groups;
      }

      @Override
      public void recycle(Batch batch) {
        batches.recycle(batch);
      }
    };
  }

  private interface Work {
    void run() throws Exception;
  }

  private void guarded(Work work) {
    meter.resume();
    try (var unused = new ContextLoader(loader)) {
      work.run();
      if (downstream != null) {
        throw downstream;
      }
    } catch (Throwable e) {
      throw downstream != null
          ? downstream
          : explain(run.call().function() + position.key().describe(), e);
    } finally {
      meter.pause();
    }
  }

  private FurrowException explain(String where, Throwable thrown) {
    Stop stop = steps.context.stop();
    if (run.routine() == null) {
      return FurrowException.inFunction(run.call().place(), where, thrown);
    }
    FurrowException error = stop.explain(thrown);
    return stop.requested()
        ? error
        : error.reworded(where + ": " + error.reason()).orAt(run.call().place());
  }

  /** Runs once for each key that any input has. A function that needs no key runs at least once. */
  private void eachRun(GroupReader[] readers, boolean first) throws Exception {
    boolean[] taking = new boolean[readers.length];
    Runnable release =
        () -> {
          position.key().hide();
          body.release();
        };
    if (first
        && least(readers) == null
        && Arrays.stream(splitPorts).noneMatch(port -> prunes[port])
        && run.ports().stream().allMatch(port -> port.demand().runs().takePartitions())) {
      Arrays.stream(splitPorts).forEach(port -> position.cursor(port).restart(null));
      runOnce();
    }
    if (readers.length == 1 && wholePorts.length == 0 && audit == null) {
      eachGroup(readers[0], release);
    }
    for (GroupReader least = least(readers); least != null; least = least(readers)) {
      boolean pruned = false;
      for (int i = readers.length - 1; i >= 0; i--) {
        GroupReader reader = readers[i];
        taking[i] = reader == least || (reader.hasGroup() && reader.compareTo(least) == 0);
        if (taking[i]) {
          reader.open(position.cursor(reader.port()), position.key());
        } else {
          position.cursor(reader.port()).restart(null);
          pruned |= prunes[reader.port()];
        }
      }
      if (!pruned) {
        runOnce();
      }
      for (int i = 0; i < readers.length; i++) {
        if (taking[i]) {
          readers[i].nextGroup(release);
        }
      }
    }
    position.key().hide();
    body.flush();
  }

  /** The usual call, whose groups may be so small that every step between them shows. */
  private void eachGroup(GroupReader reader, Runnable release) throws Exception {
    Stop stop = steps.context.stop();
    Cursor cursor = position.cursor(reader.port());
    for (KeyRow key = position.key(); reader.hasGroup(); reader.nextGroup(release)) {
      stop.check();
      reader.open(cursor, key);
      meter.executed();
      body.run();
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

  private void runOnce() throws Exception {
    steps.context.stop().check();
    for (int port : wholePorts) {
      position.cursor(port).restart(Cursor.over(steps.whole(run.ports().get(port).rows())::next));
    }
    meter.executed();
    if (audit == null) {
      body.run();
      return;
    }
    for (int port = 0; port < held.size(); port++) {
      held.get(port).close();
      position.cursor(port).drainInto(held.get(port)::add);
      position.cursor(port).restart(Cursor.over(held.get(port).batches()::next));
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
    try (var unused = new ContextLoader(loader)) {
      body.close();
    } catch (Exception e) {
      throw explain(run.call().function(), e);
    }
  }
}
