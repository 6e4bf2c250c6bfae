package dev.furrow.functions;

import dev.furrow.api.Annotation.ExpectSorting;
import dev.furrow.api.Annotation.Partition;
import dev.furrow.api.Annotation.Sort;
import dev.furrow.api.Annotation.Split;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.Literal;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads percentiles from the summaries of all tasks. */
public final class ApproximatePercentileMerge implements TableFunction {
  private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

  @Override
  public Signature signature() {
    return Signature.of(
            "approximate_percentile_merge", "Reads percentiles from approximate_percentile_summary")
        .input("input", "A summary, with PARTITION BY 1 or with none")
        .clause("PERCENTILES", "Numbers from 0 to 100")
        .output("percentile, and the data column: the least value with that share at or below it")
        .example(
            "FROM approximate_percentile_merge(ON approximate_percentile_summary(ON clicks"
                + " RELATIVE_ERROR(1) DATA_COLUMN('ts')) PERCENTILES(25, 50, 75))");
  }

  @Override
  public Execution plan(Contract contract) {
    Input input = contract.input();
    List<Field> fields = input.fields();
    if (fields.size() != 2 || !fields.get(1).name().equals(ApproximatePercentileSummary.WEIGHT)) {
      throw new FunctionException("the input must be a call of approximate_percentile_summary");
    }
    Column data = input.read(fields.get(0).name());
    Column weight = input.read(fields.get(1).name());
    List<BigDecimal> percentiles =
        contract.clause("PERCENTILES").values().stream()
            .map(ApproximatePercentileMerge::percentile)
            .toList();
    Column percentile = contract.output().add("percentile", SqlType.DOUBLE);
    Column value = contract.output().add(data.name(), data.type());
    contract.declare(new Partition(input, new Split.None(), new Split.None()));
    contract.declare(new ExpectSorting(input, List.of(new Sort(data.name(), false))));

    return Execution.perGroup(
        task ->
            (group, out) -> {
              TreeMap<Long, Object> byRank = new TreeMap<>();
              long total = 0;
              for (RowCursor rows = group.rows(); rows.next(); ) {
                total += rows.getLong(weight);
                byRank.put(total, rows.getObject(data));
              }
              for (BigDecimal share : percentiles) {
                long rank =
                    share
                        .multiply(BigDecimal.valueOf(total))
                        .divide(HUNDRED, 0, RoundingMode.CEILING)
                        .longValueExact();
                Map.Entry<Long, Object> found = byRank.ceilingEntry(rank);
                out.setDouble(percentile, share.doubleValue())
                    .setObject(value, found == null ? null : found.getValue())
                    .emit();
              }
            });
  }

  private static BigDecimal percentile(Literal literal) {
    BigDecimal share = literal.asDecimal();
    if (share.signum() < 0 || share.compareTo(HUNDRED) > 0) {
      throw literal.error("a percentile must be from 0 to 100");
    }
    return share;
  }
}
