package dev.furrow.engine.plan;

import dev.furrow.api.Field;
import dev.furrow.engine.contract.CallSpec.OrderTerm;
import dev.furrow.engine.contract.CallSpec.Term;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.Probes;
import java.util.List;

/** A table that Furrow provides to DuckDB. Its id is greater than that of any table it reads. */
public sealed interface Relation {
  int id();

  List<Field> fields();

  /** A query that stands in for it while DuckDB plans. */
  default String probe() {
    return Probes.table(id(), fields());
  }

  /** A CTE, a view or a MERGE step. */
  record Query(int id, String name, From from, List<Field> fields) implements Relation {}

  record Call(int id, PlannedCall planned, List<CallInput> inputs) implements Relation {
    @Override
    public List<Field> fields() {
      return planned.output().fields();
    }
  }

  record CallInput(From from, Need need) {}

  /**
   * How a function needs an input's rows, from its call and its annotations together.
   *
   * @param reason the same in the user's terms, for EXPLAIN
   */
  record Need(Properties.Spread spread, List<Term> keys, List<OrderTerm> order, String reason) {}
}
