package dev.furrow.spatial.join;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Annotation;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Field;
import dev.furrow.api.Input;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowFunction;
import dev.furrow.api.RowWriter;
import dev.furrow.api.SqlType;
import dev.furrow.api.Task;
import dev.furrow.engine.extension.JoinMethod;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * The steps before a join in cells: sample both sides, cut the grid, and give each row its cells.
 */
final class GridSteps {
  static final String CELL = JoinMethod.PRIVATE + "cell";

  private static final int SAMPLES_OF_A_TASK = 4096;
  private static final int BYTES_BESIDE_A_VALUE = 64;

  private static final double[] NO_BOX = {};

  private GridSteps() {}

  /** Keeps a fair sample of a task's rows, and looks only at those. */
  private static final class Reservoir<T> implements RowFunction {
    private final Side<T> side;
    private final Column box;
    private final Column weight;
    private final SplittableRandom random = new SplittableRandom(1);
    private final List<double[]> boxes = new ArrayList<>();
    private final List<Double> sizes = new ArrayList<>();
    private long seen;

    Reservoir(Side<T> side, Column box, Column weight) {
      this.side = side;
      this.box = box;
      this.weight = weight;
    }

    @Override
    public void process(RowCursor rows, RowWriter out) {
      while (rows.next()) {
        if (side.criterion().cuts()) {
          byte[] trip = side.value(rows);
          List<T> pieces = side.pieces(trip);
          pieces.forEach(
              piece ->
                  keep(
                      nextPlace(),
                      side.box(piece, rows),
                      (double) requireNonNull(trip).length / pieces.size()));
        } else {
          long place = nextPlace();
          if (place < SAMPLES_OF_A_TASK) {
            byte[] value = side.value(rows);
            List<T> shape = side.pieces(value);
            keep(
                place,
                shape.isEmpty() ? NO_BOX : side.box(shape.get(0), rows),
                value == null ? 0 : value.length);
          }
        }
      }
    }

    private long nextPlace() {
      return seen++ < SAMPLES_OF_A_TASK ? seen - 1 : random.nextLong(seen);
    }

    private void keep(long place, double[] bounds, double bytes) {
      if (place == boxes.size() && place < SAMPLES_OF_A_TASK) {
        boxes.add(bounds);
        sizes.add(bytes);
      } else if (place < SAMPLES_OF_A_TASK) {
        boxes.set((int) place, bounds);
        sizes.set((int) place, bytes);
      }
    }

    @Override
    public void finish(RowWriter out) {
      for (int i = 0; i < boxes.size(); i++) {
        if (boxes.get(i).length > 0) {
          out.setBytes(box, pack(boxes.get(i)))
              .setDouble(
                  weight, (sizes.get(i) + BYTES_BESIDE_A_VALUE) * (double) seen / boxes.size())
              .emit();
        }
      }
    }
  }

  static <T> Execution sample(Contract contract, Criterion<T> criterion) {
    var side = new Side<>(contract.input(), criterion, false);
    Column box = contract.output().add("box", SqlType.BLOB);
    Column weight = contract.output().add("weight", SqlType.DOUBLE);
    contract.declare(new Annotation.Size(0.01, contract.input()));
    return Execution.perRow(task -> new Reservoir<>(side, box, weight));
  }

  static Execution grid(Contract contract, boolean tagged) {
    List<List<Column>> columns =
        contract.inputs().stream()
            .map(input -> List.of(input.read("box"), input.read("weight")))
            .toList();
    List<Input> inputs = contract.inputs();
    Column nodes = contract.output().add("nodes", SqlType.BLOB);
    contract.declare(new Annotation.Size(0, contract.input()));
    return Execution.perGroup(
        task ->
            (group, out) -> {
              List<Grid.Sample> samples = new ArrayList<>();
              for (int side = 0; side < inputs.size(); side++) {
                for (RowCursor rows = group.rows(inputs.get(side)); rows.next(); ) {
                  samples.add(
                      new Grid.Sample(
                          unpack(rows.getBytes(columns.get(side).get(0))),
                          rows.getDouble(columns.get(side).get(1))));
                }
              }
              out.setBytes(nodes, pack(Grid.of(samples, tagged).nodes())).emit();
            });
  }

  static Function<Task, Grid> reader(Input grid) {
    Column nodes = grid.read("nodes");
    return task -> {
      RowCursor rows = task.rows(grid);
      return rows.next() ? new Grid(unpack(rows.getBytes(nodes))) : Grid.of(List.of(), false);
    };
  }

  static <T> Execution place(Contract contract, Criterion<T> criterion) {
    Input input = contract.input();
    var side = new Side<>(input, criterion, false);
    Function<Task, Grid> grids = reader(contract.inputs().get(1));
    input.fields().stream()
        .map(Field::name)
        .filter(name -> !criterion.cuts() || !name.equals(side.operand().name()))
        .forEach(name -> contract.output().passThrough(input, name));
    Column piece =
        criterion.cuts() ? contract.output().add(side.operand().name(), SqlType.BLOB) : null;
    Column cell = contract.output().add(CELL, SqlType.INTEGER);
    contract.declare(new Annotation.RuntimeApprox(SpatialJoin.costOfRow(criterion), input));
    return Execution.perRow(
        task -> {
          Grid grid = grids.apply(task);
          return (rows, out) -> {
            while (rows.next()) {
              byte[] value = side.value(rows);
              double[] box = value == null ? null : criterion.quickBox(value);
              if (box != null) {
                grid.cells(side.widened(box, rows), number -> out.setLong(cell, number).emit(rows));
                continue;
              }
              for (T own : side.pieces(value)) {
                grid.cells(
                    side.box(own, rows),
                    number ->
                        (piece == null ? out : out.setBytes(piece, criterion.write(own)))
                            .setLong(cell, number)
                            .emit(rows));
              }
            }
          };
        });
  }

  private static byte[] pack(double[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(values.length * Double.BYTES);
    bytes.asDoubleBuffer().put(values);
    return bytes.array();
  }

  private static double[] unpack(byte[] bytes) {
    double[] values = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
    return values;
  }
}
