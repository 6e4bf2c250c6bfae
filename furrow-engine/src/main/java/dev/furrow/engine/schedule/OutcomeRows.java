package dev.furrow.engine.schedule;

import dev.furrow.engine.duckdb.Outcome;
import dev.furrow.engine.error.Resources;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of one statement in DuckDB. */
public class OutcomeRows implements Rows {
  private final Outcome outcome;
  private final Resources resources;

  /** The resources hold the outcome. */
  public OutcomeRows(Outcome outcome, Resources resources) {
    this.outcome = outcome;
    this.resources = resources;
  }

  @Override
  public final boolean isQuery() {
    return outcome.isQuery();
  }

  @Override
  public final List<String> names() {
    return outcome.names();
  }

  @Override
  public final List<String> typeNames() {
    return outcome.typeNames();
  }

  @Override
  public List<List<@Nullable String>> next() {
    return outcome.nextRows();
  }

  @Override
  public final void close() {
    resources.close();
  }
}
