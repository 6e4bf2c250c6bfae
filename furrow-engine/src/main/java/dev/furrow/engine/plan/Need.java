package dev.furrow.engine.plan;

import dev.furrow.engine.contract.CallSpec;
import java.util.List;
import java.util.stream.Stream;

/**
 * How a function needs an input's rows, from its call and its annotations together.
 *
 * @param keys MAXPART: rows that are equal in all of these must go to one run
 * @param runs MINPART: rows that differ in any of these must go to different runs
 * @param rowByRow MINPART(ANY): each row is a run
 * @param grouping within a run, rows that are equal in these must lie together
 * @param reason the same in the user's terms, for EXPLAIN
 */
public record Need(
    Spread spread,
    List<CallSpec.Term> keys,
    List<CallSpec.Term> runs,
    boolean rowByRow,
    List<CallSpec.Term> grouping,
    List<CallSpec.OrderTerm> order,
    String reason) {
  /** Whether every run sees all of the input. */
  public boolean isWhole() {
    return spread != Spread.ANYHOW && keys.isEmpty();
  }

  /** Whether one run on all rows would do. */
  public boolean allowsOneRun() {
    return runs.isEmpty() && !rowByRow;
  }

  /** An order that gives the grouping too. */
  public List<CallSpec.OrderTerm> fullOrder() {
    return Stream.concat(
            grouping.stream().map(term -> new CallSpec.OrderTerm(term, false, false)),
            order.stream())
        .toList();
  }
}
