package dev.furrow.bench;

import dev.furrow.api.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plain DuckDB through its own JDBC driver, in an instance that Furrow does not touch. */
final class DuckDbPeer implements Answerer, AutoCloseable {
  private final Connection connection;

  DuckDbPeer(int threads, Path spillFolder) throws SQLException {
    this.connection = DriverManager.getConnection("jdbc:duckdb:");
    run("SET threads = " + threads);
    run("SET temp_directory = " + Sql.string(spillFolder.toString()));
  }

  @Override
  public List<List<@Nullable String>> run(String sql) throws SQLException {
    List<List<@Nullable String>> rows = new ArrayList<>();
    try (var statement = connection.createStatement()) {
      for (ResultSet result = statement.execute(sql) ? statement.getResultSet() : null;
          result != null && result.next(); ) {
        List<@Nullable String> row = new ArrayList<>();
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
          row.add(result.getString(column));
        }
        rows.add(row);
      }
    }
    return rows;
  }

  /** Writes a query's rows, in the format of its name, unless the file is there already. */
  Path fileOf(String query, Path file) throws SQLException, IOException {
    if (!Files.exists(file)) {
      Path partial = file.resolveSibling("partial-" + file.getFileName());
      run("COPY (" + query + ") TO " + Sql.string(partial.toString()));
      Files.move(partial, file);
    }
    return file;
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
