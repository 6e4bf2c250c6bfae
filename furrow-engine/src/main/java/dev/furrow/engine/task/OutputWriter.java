package dev.furrow.engine.task;

import dev.furrow.api.Output;
import dev.furrow.api.Row;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Slice;
import dev.furrow.engine.contract.Handle;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.OutputContract;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.RangeValues;
import dev.furrow.engine.data.StructValues;
import dev.furrow.engine.data.Values;
import dev.furrow.engine.exchange.Workspace;
import dev.furrow.engine.plan.Operator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects a function's output into batches of the columns that the query reads. */
final class OutputWriter extends ColumnWriter {
  private static final int MOST_ROWS = 32_768;
  private static final int MOST_ROWS_UNWEIGHED = 256;

  private final OutputContract contract;
  private final List<InputContract> inputs;
  private final @Nullable Object onlyInput;
  private final KeyRow key;
  private final Consumer<Batch> sink;
  private final long mostBytes;

  /** By output column. Only those that the function sets are used as such. */
  private final Values[] columns;

  private final Values[] settable;

  /** By input. */
  private final Carrier[] passed;

  private final Carrier[] keys;
  private final int mostUnweighed;
  private final boolean carriesKeys;
  private final boolean passesColumns;
  private final Batch batch;
  private int lastKeyPort;
  private int nextWeighing = 1;

  private final Function<Output, RowWriter> siblings;

  /** Where its rows go. The sink must not keep a batch. */
  record Target(
      Operator.Product product, Consumer<Batch> sink, Function<Output, RowWriter> siblings) {}

  OutputWriter(Operator.Run run, PlannedCall call, KeyRow key, Workspace workspace, Target target) {
    Operator.Product product = target.product;
    this.contract = call.outputs().get(product.output());
    this.inputs = call.inputs();
    this.onlyInput = inputs.size() == 1 ? inputs.get(0) : null;
    this.key = key;
    this.sink = target.sink;
    this.siblings = target.siblings;
    this.mostBytes = 4 * workspace.blockBytes();
    this.passed = Stream.generate(Carrier::new).limit(inputs.size()).toArray(Carrier[]::new);
    this.keys = Stream.generate(Carrier::new).limit(inputs.size()).toArray(Carrier[]::new);
    this.batch = new Batch(product.shape().types());
    List<OutputContract.Origin> origins = contract.columns();
    this.columns = new Values[origins.size()];
    List<Values> set =
        new ArrayList<>(product.columns().isEmpty() ? List.of(batch.column(0)) : List.of());
    for (int output = 0; output < origins.size(); output++) {
      OutputContract.Origin origin = origins.get(output);
      int position = product.columns().indexOf(output);
      if (origin instanceof OutputContract.Added) {
        columns[output] = position < 0 ? Values.of(origin.field().type()) : batch.column(position);
        set.add(columns[output]);
      } else if (position >= 0) {
        carry(run, origin, product.passed().getOrDefault(output, -1), batch.column(position));
      }
    }
    this.settable = set.toArray(Values[]::new);
    boolean fixed =
        Stream.concat(set.stream(), IntStream.range(0, batch.width()).mapToObj(batch::column))
            .noneMatch(column -> column instanceof RangeValues || column instanceof StructValues);
    this.mostUnweighed = fixed ? MOST_ROWS / 8 : MOST_ROWS_UNWEIGHED;
    this.carriesKeys = !Arrays.stream(keys).allMatch(Carrier::isIdle);
    this.passesColumns = !Arrays.stream(passed).allMatch(Carrier::isIdle);
  }

  @Override
  public RowWriter to(Output output) {
    return siblings.apply(output);
  }

  private void carry(Operator.Run run, OutputContract.Origin origin, int source, Values target) {
    for (int input = 0; input < inputs.size(); input++) {
      Operator.Port port = run.ports().get(input);
      if (origin instanceof OutputContract.Passed copy && copy.input().equals(inputs.get(input))) {
        passed[input].carry(source, target);
      } else if (origin instanceof OutputContract.Key column && !port.keyValues().isEmpty()) {
        keys[input].carry(port.keyValues().get(column.position()), target);
      }
    }
  }

  @Override
  Values column(Handle handle) {
    if (handle.owner() != contract) {
      throw new IllegalArgumentException("the column " + handle.name() + " is not from Output.add");
    }
    return columns[handle.index()];
  }

  @Override
  public void emit() {
    for (int input = 0; passesColumns && input < passed.length; input++) {
      passed[input].addNull();
    }
    endRow();
  }

  @Override
  public void emit(Row source) {
    var row = (BatchRow) source;
    if (row.owner == onlyInput) {
      row.checkOnRow();
      if (passesColumns) {
        passed[0].add(row);
      }
      endRow();
    } else {
      emitAmongSeveral(row);
    }
  }

  private void emitAmongSeveral(BatchRow row) {
    int from = inputOf(row);
    for (int input = 0; passesColumns && input < passed.length; input++) {
      if (input == from) {
        passed[input].add(row);
      } else {
        passed[input].addNull();
      }
    }
    endRow();
  }

  @Override
  public void emit(Row source, Row otherSource) {
    int one = inputOf((BatchRow) source);
    int other = inputOf((BatchRow) otherSource);
    if (one == other) {
      throw new IllegalArgumentException("emit takes rows of two different inputs");
    }
    for (int input = 0; input < passed.length; input++) {
      if (input == one || input == other) {
        passed[input].add((BatchRow) (input == one ? source : otherSource));
      } else {
        passed[input].addNull();
      }
    }
    endRow();
  }

  @Override
  public void emitAll(Slice source) {
    var first = (BatchRow) source.row(0);
    int count = source.size();
    int from = inputOf(first);
    for (int input = 0; passesColumns && input < passed.length; input++) {
      for (int row = 0; input != from && row < count; row++) {
        passed[input].addNull();
      }
    }
    passed[from].add(first, count);
    for (int row = 0; carriesKeys && row < count; row++) {
      carryKey();
    }
    for (Values column : settable) {
      for (int row = column.size() == rows ? 0 : count; row < count; row++) {
        column.addNull();
      }
      checkFilled(column, count);
    }
    rows += count;
    if (rows >= nextWeighing) {
      weigh();
    }
  }

  private void carryKey() {
    if (key.port() != lastKeyPort) {
      keys[lastKeyPort].settle();
      lastKeyPort = key.port();
    }
    keys[lastKeyPort].add(key);
  }

  private int inputOf(BatchRow row) {
    row.checkOnRow();
    for (int input = 0; input < passed.length; input++) {
      if (inputs.get(input) == row.owner) {
        return input;
      }
    }
    throw new IllegalArgumentException("emit takes a row of one of the call's inputs");
  }

  private void endRow() {
    if (carriesKeys) {
      carryKey();
    }
    for (Values column : settable) {
      if (column.size() == rows) {
        column.addNull();
      }
      checkFilled(column, 1);
    }
    if (++rows == nextWeighing) {
      weigh();
    }
  }

  /** Rows may be of any size, so their bytes are counted early and often. */
  private void weigh() {
    settle();
    long bytes = batch.bytes();
    for (Values column : settable) {
      bytes = Math.max(bytes, column.bytes());
    }
    if (rows >= MOST_ROWS || bytes >= mostBytes) {
      flush();
    } else {
      nextWeighing = rows + Math.min(rows, mostUnweighed);
    }
  }

  /** So that a value which one group set and did not emit never shows in the next group's row. */
  void forgetUnemitted() {
    for (Values column : settable) {
      if (column.size() > rows) {
        column.truncate(rows);
      }
    }
  }

  private void settle() {
    for (int input = 0; input < passed.length; input++) {
      passed[input].settle();
      keys[input].settle();
    }
  }

  /** Sends on what has been emitted. To call before any batch that rows came from changes. */
  void flush() {
    settle();
    forgetUnemitted();
    if (rows > 0) {
      sink.accept(batch);
    }
    batch.clear();
    for (Values column : settable) {
      column.truncate(0);
    }
    rows = 0;
    nextWeighing = 1;
  }
}
