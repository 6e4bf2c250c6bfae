package dev.furrow.engine.optimize;

import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Operator;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** The passes, in their order. */
public final class Optimizer {
  private Optimizer() {}

  public static Operator.Query plan(
      Body statement, Link link, Settings settings, Optional<CallViews.Binding> views) {
    var ids = new AtomicInteger();
    ColumnUses uses = ColumnUses.measure(statement, link, settings.comparables(), views);
    Operator.Query built = new BuildOperators(uses, ids).statement(statement);
    Operator.Query plan = new ShareSession(new SessionState(link), ids).apply(built);
    PlanVerifier.verify(plan);
    return plan;
  }
}
