package dev.furrow.engine.duckdb;

import java.sql.DatabaseMetaData;
import java.sql.SQLException;

/**
 * What DuckDB's own driver says of its dialect, and of the tables that a connection sees. It stands
 * here because no other package of the engine may name {@code java.sql}.
 */
public record DriverCatalog(Link link) {
  /** Read each of its results to the end before the connection's next statement. */
  public DatabaseMetaData metaData() throws SQLException {
    return link.connection().getMetaData();
  }
}
