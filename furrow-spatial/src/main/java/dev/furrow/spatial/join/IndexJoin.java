package dev.furrow.spatial.join;

import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.HeldRows;
import dev.furrow.api.Input;
import dev.furrow.api.Output;
import dev.furrow.api.Row;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowFunction;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Slice;
import dev.furrow.api.Task;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Joins the rows of a first input to an indexed second: all of that, or both within one cell. */
final class IndexJoin<T> {
  private static final int MOST_PAIRS_PENDING = 1 << 16;
  private static final int HELD_ROWS_AT_ONCE = 256;
  private static final int BYTES_TO_HOLD_A_ROW = 16 << 10;

  /** Of a task's memory; and about what a row function is given at a time. */
  private static final int SHARES_OF_WAITING = 4;

  private static final int BYTES_OF_A_BATCH = 256 << 10;

  /** Copies a side's columns to the output. */
  private record Carried(List<Column> given, List<Column> output) {
    static Carried of(Input input, Output output, boolean wanted) {
      List<Field> fields = wanted ? Side.carried(input) : List.of();
      return new Carried(
          fields.stream().map(field -> input.read(field.name())).toList(),
          fields.stream().map(field -> output.add(field.name(), field.type())).toList());
    }

    RowWriter copy(Row row, RowWriter out) {
      for (int i = 0; i < given.size(); i++) {
        out.set(output.get(i), row, given.get(i));
      }
      return out;
    }

    List<Column> beside(Side<?> side) {
      return Stream.concat(given.stream(), side.tested().stream()).toList();
    }
  }

  private final JoinKind kind;
  private final Input second;
  private final Side<T> streamed;
  private final Side<T> indexed;
  private final Carried ofStreamed;
  private final Carried ofIndexed;

  /** {@code kind} is not FULL, and in cells it is INNER or SEMI. */
  IndexJoin(Contract contract, Criterion<T> criterion, JoinKind kind, boolean inCells) {
    this.kind = kind;
    this.second = contract.inputs().get(1);
    this.streamed = new Side<>(contract.input(), criterion, inCells);
    this.indexed = new Side<>(second, criterion, inCells);
    this.ofStreamed = Carried.of(contract.input(), contract.output(), true);
    this.ofIndexed = Carried.of(second, contract.output(), kind.givesPairs());
  }

  Execution withBroadcast() {
    return Execution.perRow(task -> new Run(task, task.rows(second), new double[0]));
  }

  Execution inCells(Contract contract) {
    Function<Task, Grid> grids = GridSteps.reader(contract.inputs().get(2));
    Column cell = contract.input().keys().get(0);
    int axes =
        streamed.criterion().spaceAxes()
            + (streamed.criterion().cuts() ? 1 : 0)
            + (streamed.isTagged() ? 1 : 0);
    return Execution.perGroup(
        task -> {
          Grid grid = grids.apply(task);
          return (group, out) -> {
            try (var run =
                new Run(
                    task, group.rows(second), grid.corner((int) group.key().getLong(cell), axes))) {
              run.process(group.rows(), out);
              run.finish(out);
            }
          };
        });
  }

  /**
   * An indexed side that does not fit is taken block by block, each time that enough of the other
   * is waiting.
   */
  private final class Run implements RowFunction, AutoCloseable {
    private final Task task;
    private final HeldRows held;
    private final double[] corner;
    private final Index<T> first;
    private final IndexSearch<T> inFirst;
    private final HeldChain waiting = new HeldChain();

    Run(Task task, RowCursor rows, double[] corner) {
      this.task = task;
      this.held = task.hold(rows, ofIndexed.beside(indexed));
      this.corner = corner;
      try {
        this.first = index(0);
      } catch (RuntimeException e) {
        held.close();
        throw e;
      }
      this.inFirst = search(first);
    }

    private Index<T> index(long start) {
      return new Index<>(indexed, held, start, task.memoryBytes() / 2);
    }

    private IndexSearch<T> search(Index<T> index) {
      return new IndexSearch<>(streamed, index, corner, !kind.givesPairs());
    }

    @Override
    public void process(RowCursor rows, RowWriter out) {
      if (first.end < held.size()) {
        waiting.add(task.hold(rows, ofStreamed.beside(streamed)));
        if (waiting.parts() >= task.memoryBytes() / SHARES_OF_WAITING / BYTES_OF_A_BATCH) {
          finish(out);
        }
        return;
      }
      for (Slice slice = rows.nextSlice(); slice != null; slice = rows.nextSlice()) {
        var matched = new BitSet();
        match(inFirst, slice::row, 0, slice.size(), matched, out);
        alone(slice::row, slice.size(), matched, out);
      }
    }

    @Override
    public void finish(RowWriter out) {
      try (waiting) {
        byBlocks(waiting, out);
      }
    }

    private void byBlocks(HeldRows rows, RowWriter out) {
      int size = Math.toIntExact(rows.size());
      var matched = new BitSet();
      for (long start = 0; start < held.size() && size > 0; ) {
        Index<T> block = start == 0 ? first : index(start);
        IndexSearch<T> search = search(block);
        for (int from = 0; from < size; from += HELD_ROWS_AT_ONCE) {
          match(search, rows::row, from, Math.min(size, from + HELD_ROWS_AT_ONCE), matched, out);
        }
        start = block.end;
      }
      alone(rows::row, size, matched, out);
    }

    private void match(
        IndexSearch<T> search,
        IntFunction<Row> rows,
        int from,
        int to,
        BitSet matched,
        RowWriter out) {
      for (int at = from; at < to; at++) {
        if (Thread.currentThread().isInterrupted()) {
          throw new FunctionException("it was interrupted");
        }
        if ((kind.givesPairs() || !matched.get(at)) && search.find(rows.apply(at), at)) {
          matched.set(at);
        }
        if (at == to - 1 || search.pending() >= MOST_PAIRS_PENDING) {
          // Held rows that may be on disk are best read in their order.
          search.drain(
              held.size() > task.memoryBytes() / BYTES_TO_HOLD_A_ROW,
              (other, own) -> {
                if (kind.givesPairs()) {
                  ofIndexed.copy(held.row(other), ofStreamed.copy(rows.apply(own), out)).emit();
                }
              });
        }
      }
    }

    /** Gives the rows that stand alone. */
    private void alone(IntFunction<Row> rows, int size, BitSet matched, RowWriter out) {
      for (int at = 0; kind != JoinKind.INNER && at < size; at++) {
        if (matched.get(at) == (kind == JoinKind.SEMI)) {
          ofStreamed.copy(rows.apply(at), out).emit();
        }
      }
    }

    @Override
    public void close() {
      try (held) {
        waiting.close();
      }
    }
  }
}
