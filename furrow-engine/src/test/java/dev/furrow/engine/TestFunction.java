package dev.furrow.engine;

import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** A function whose plan step is a lambda. */
public record TestFunction(Signature signature, Function<Contract, Execution> planner)
    implements TableFunction {
  /** {@code f}, with one input or two, and the clause X. */
  public static TestFunction f(Function<Contract, Execution> planner) {
    return named("f", planner);
  }

  public static TestFunction named(String name, Function<Contract, Execution> planner) {
    return new TestFunction(
        Signature.of(name, "For a test")
            .input("a", "Rows")
            .optionalInput("b", "More rows")
            .optionalClause("X", "A value"),
        planner);
  }

  /** {@code numbered}: the input, with each row's place in its group from 1. */
  public static TestFunction numbered() {
    return named(
        "numbered",
        contract -> {
          contract.output().passThrough(contract.input());
          Column place = contract.output().add("place", SqlType.BIGINT);
          return Execution.perGroup(
              task ->
                  (group, out) -> {
                    long count = 0;
                    for (RowCursor rows = group.rows(); rows.next(); ) {
                      out.setLong(place, ++count).emit(rows);
                    }
                  });
        });
  }

  /** {@code counted}: the keys, and the rows of each of two inputs. */
  public static TestFunction counted() {
    return named(
        "counted",
        contract -> {
          contract.output().addKeys(contract.input());
          Map<Input, Column> counts = new HashMap<>();
          contract
              .inputs()
              .forEach(
                  input ->
                      counts.put(
                          input, contract.output().add("in_" + input.name(), SqlType.BIGINT)));
          return Execution.perGroup(
              task ->
                  (group, out) -> {
                    counts.forEach(
                        (input, column) -> out.setLong(column, count(group.rows(input))));
                    out.emit();
                  });
        });
  }

  /** {@code same}: a row function that passes on its input. */
  public static TestFunction same() {
    return named(
        "same",
        contract -> {
          contract.output().passThrough(contract.input());
          return Execution.perRow(
              task ->
                  (rows, out) -> {
                    while (rows.next()) {
                      out.emit(rows);
                    }
                  });
        });
  }

  public static long count(RowCursor rows) {
    long count = 0;
    while (rows.next()) {
      count++;
    }
    return count;
  }

  @Override
  public Execution plan(Contract contract) {
    return planner.apply(contract);
  }
}
