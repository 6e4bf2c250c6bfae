package dev.furrow.engine.bind;

import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.plan.Body;
import java.util.Optional;

/** What binding needs of the session. */
public interface Environment {
  Link link();

  FunctionCatalog functions();

  Settings settings();

  /** Empty while no view holds a call. */
  Optional<CallViews.Binding> views();

  /** A query that gives the rows of {@code furrow_profile()}. */
  String previousProfile();

  void warn(String message);

  /** Runs a query now, and names a table that holds its rows until the statement ends. */
  String store(Body query);
}
