package dev.furrow.functions;

import dev.furrow.api.Annotation.Nondeterministic;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Literal;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowFunction;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import java.math.BigDecimal;
import java.util.Comparator;
import org.apache.datasketches.common.ArrayOfNumbersSerDe;
import org.apache.datasketches.kll.KllItemsSketch;
import org.apache.datasketches.kll.KllLongsSketch;
import org.apache.datasketches.kll.KllSketch;

/** Shrinks a column to a few weighted values, with a KLL sketch in each task. */
public final class ApproximatePercentileSummary implements TableFunction {
  static final String WEIGHT = "summary_weight";

  /** What the largest KLL sketch can promise. */
  private static final double LEAST_ERROR = 0.01;

  @Override
  public Signature signature() {
    return Signature.of(
            "approximate_percentile_summary",
            "Summarizes a column for approximate_percentile_merge")
        .input("input", "Rows with the values")
        .clause("RELATIVE_ERROR", "The error allowed, in percentile points: from 0.01 to 100")
        .optionalClause("DATA_COLUMN", "A number, date, time or timestamp. NULLs are left out")
        .output("Some of the column's values, and summary_weight: how many rows each stands for")
        .example(
            "FROM approximate_percentile_summary(ON clicks RELATIVE_ERROR(1) DATA_COLUMN('ts'))");
  }

  @Override
  public Execution plan(Contract contract) {
    Column data =
        Clauses.column(
            contract,
            "DATA_COLUMN",
            type -> type.isNumeric() || type.fitsLong(),
            "a number, date, time or timestamp");
    Literal error = contract.clause("RELATIVE_ERROR").value();
    if (!(error.asDouble() >= LEAST_ERROR && error.asDouble() <= 100)) {
      throw error.error("RELATIVE_ERROR must be from 0.01 to 100; quantile_disc is exact");
    }
    // A sketch keeps its bound 99 times in 100. Twice its bound is many deviations further out.
    int size = KllSketch.getKFromEpsilon(error.asDouble() / 100 / 2, false);
    Column value = contract.output().add(data.name(), data.type());
    Column weight = contract.output().add(WEIGHT, SqlType.BIGINT);
    contract.declare(new Nondeterministic());
    return Execution.perRow(
        task ->
            data.type().fitsLong() || data.type().isFloatingPoint()
                ? new OfLongs(KllLongsSketch.newHeapInstance(size), data, value, weight)
                : new OfDecimals(decimalSketch(size), data, value, weight));
  }

  private static KllItemsSketch<Number> decimalSketch(int size) {
    return KllItemsSketch.newHeapInstance(
        size, Comparator.comparing(number -> (BigDecimal) number), new ArrayOfNumbersSerDe());
  }

  /** Doubles go in as longs of the same order, since a sketch of doubles would drop NaN. */
  private record OfLongs(KllLongsSketch sketch, Column data, Column value, Column weight)
      implements RowFunction {
    @Override
    public void process(RowCursor rows, RowWriter out) {
      boolean floating = data.type().isFloatingPoint();
      while (rows.next()) {
        if (!rows.isNull(data)) {
          sketch.update(
              floating ? flip(Double.doubleToLongBits(rows.getDouble(data))) : rows.getLong(data));
        }
      }
    }

    @Override
    public void finish(RowWriter out) {
      for (var kept = sketch.iterator(); kept.next(); ) {
        if (data.type().isFloatingPoint()) {
          out.setDouble(value, Double.longBitsToDouble(flip(kept.getQuantile())));
        } else {
          out.setLong(value, kept.getQuantile());
        }
        out.setLong(weight, kept.getWeight()).emit();
      }
    }

    private static long flip(long bits) {
      return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }
  }

  private record OfDecimals(KllItemsSketch<Number> sketch, Column data, Column value, Column weight)
      implements RowFunction {
    @Override
    public void process(RowCursor rows, RowWriter out) {
      while (rows.next()) {
        if (!rows.isNull(data)) {
          sketch.update(rows.getDecimal(data));
        }
      }
    }

    @Override
    public void finish(RowWriter out) {
      for (var kept = sketch.iterator(); kept.next(); ) {
        out.setObject(value, kept.getQuantile()).setLong(weight, kept.getWeight()).emit();
      }
    }
  }
}
