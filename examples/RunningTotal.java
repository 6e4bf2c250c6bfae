import dev.furrow.api.Annotation;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;

/** An example of a partition function. docs/writing-functions.md says how to run it. */
public final class RunningTotal implements TableFunction {
  @Override
  public Signature signature() {
    return Signature.of("running_total", "Adds up a column within each group")
        .input("input", "Rows, with PARTITION BY and ORDER BY")
        .clause("COLUMN", "The numbers to add")
        .output("The input's columns, and total");
  }

  @Override
  public Execution plan(Contract contract) {
    Input input = contract.input();
    Column value = input.read(contract.clause("COLUMN").value());
    if (!value.type().isNumeric()) {
      throw contract.clause("COLUMN").error(value.name() + " is not a number");
    }
    contract.output().passThrough(input);
    Column total = contract.output().add("total", SqlType.DOUBLE);
    contract.declare(new Annotation.KeepsKey(input));
    contract.declare(new Annotation.PreservesOrder(input));
    return Execution.perGroup(
        task ->
            (group, out) -> {
              double sum = 0;
              for (RowCursor rows = group.rows(); rows.next(); ) {
                sum += rows.isNull(value) ? 0 : rows.getDouble(value);
                out.setDouble(total, sum).emit(rows);
              }
            });
  }
}
