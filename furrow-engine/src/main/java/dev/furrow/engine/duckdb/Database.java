package dev.furrow.engine.duckdb;

import dev.furrow.api.Sql;
import dev.furrow.engine.parse.SqlText;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;

/** One DuckDB instance. */
public final class Database implements AutoCloseable {
  private final DuckDBConnection root;
  private final Link own;
  private final AtomicLong macroVersion = new AtomicLong();
  private final BufferAllocator allocator = new RootAllocator();
  private final CallViews views = new CallViews();

  private Database(DuckDBConnection root) throws SQLException {
    this.root = root;
    Probes.register(root);
    views.register(root);
    this.own = connect();
  }

  /** Opens a file, or with none a database in memory. */
  public static Database open(Optional<Path> file, Map<String, String> settings) {
    var properties = new Properties();
    properties.putAll(settings);
    properties.put("jdbc_stream_results", "true");
    properties.put("arrow_lossless_conversion", "true");
    String url = "jdbc:duckdb:" + file.map(path -> path.toAbsolutePath().toString()).orElse("");
    try {
      var database = new Database((DuckDBConnection) new DuckDBDriver().connect(url, properties));
      if (file.isPresent()) {
        database.views.lookForStored(database.own);
      }
      return database;
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }

  public Link connect() {
    try {
      var link = new Link(root.duplicate(), allocator);
      link.execute("SET errors_as_json = true");
      return link;
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }

  /** Changes a setting of the instance, outside every session's transaction. */
  public synchronized void set(String name, String value) {
    own.execute("SET GLOBAL " + name + " = " + Sql.string(value));
  }

  public synchronized String setting(String name) {
    return own.value("SELECT current_setting(" + Sql.string(name) + ")");
  }

  /** Changes whenever macros may have. */
  public AtomicLong macroVersion() {
    return macroVersion;
  }

  public CallViews views() {
    return views;
  }

  /** Owns the native buffers of batches on their way to DuckDB or to a file. */
  public BufferAllocator allocator() {
    return allocator;
  }

  @Override
  public void close() {
    own.close();
    try {
      root.close();
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }
}
