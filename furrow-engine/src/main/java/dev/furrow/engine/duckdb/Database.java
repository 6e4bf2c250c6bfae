package dev.furrow.engine.duckdb;

import dev.furrow.api.Sql;
import dev.furrow.engine.parse.SqlText;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.arrow.memory.BufferAllocator;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;

/** One DuckDB instance. */
public final class Database implements AutoCloseable {
  static final String DISABLED_OPTIMIZERS = "disabled_optimizers";

  private final DuckDBConnection root;
  private final Link own;
  private final AtomicLong macroVersion = new AtomicLong();
  private final ReusedMemory buffers = new ReusedMemory();
  private final BufferAllocator allocator = buffers.newAllocator();
  private final CallViews views = new CallViews();
  private final Extensions extensions = new Extensions();
  private final SumGuard sums = new SumGuard(this);

  private volatile boolean manySessions;
  private volatile Consumer<String> before = sql -> {};

  private Database(DuckDBConnection root) throws SQLException {
    this.root = root;
    Probes.register(root);
    views.register(root);
    ScalarCalls.register(root);
    this.own = connect(sql -> {});
    // Once for all connections, as a later one could not if the configuration were locked.
    set("errors_as_json", "true");
  }

  /** Opens a file, or with none a database in memory. */
  public static Database open(Optional<Path> file, Map<String, String> settings) {
    var properties = new Properties();
    // With threads for I/O, DuckDB can deadlock when a statement fails while it writes a file.
    properties.put("async_threads", "0");
    properties.putAll(settings);
    properties.put("jdbc_stream_results", "true");
    properties.put("arrow_lossless_conversion", "true");
    String url = "jdbc:duckdb:" + file.map(path -> path.toAbsolutePath().toString()).orElse("");
    try {
      var database = new Database((DuckDBConnection) new DuckDBDriver().connect(url, properties));
      if (file.isPresent()) {
        database.lookForStored(database.own);
      }
      return database;
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }

  public Link connect() {
    return connect(
        sql -> {
          sums.before(sql);
          before.accept(sql);
        });
  }

  private Link connect(Consumer<String> beforeEach) {
    try {
      return new Link(root.duplicate(), allocator, beforeEach, extensions.new Installed());
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }

  /** Has an action see the text of each statement of every connection before it runs. */
  public void beforeEachStatement(Consumer<String> action) {
    before = action;
  }

  /** Changes a setting of the instance, outside every session's transaction. */
  public synchronized void set(String name, String value) {
    own.execute("SET GLOBAL " + name + " = " + Sql.string(sums.amend(name, value)));
  }

  /** Sets it only if it lacks something, since the configuration may be locked. */
  synchronized void amend(String name) {
    String value = setting(name);
    if (!value.equals(sums.amend(name, value))) {
      set(name, value);
    }
  }

  public synchronized String setting(String name) {
    return own.value("SELECT current_setting(" + Sql.string(name) + ")");
  }

  /** To call when a database file has been opened, attached or imported. */
  public void lookForStored(Link link) {
    views.lookForStored(link);
    List<String> definitions =
        link.values(
            "SELECT sql FROM duckdb_views() WHERE NOT internal UNION ALL SELECT macro_definition FROM duckdb_functions() WHERE NOT internal AND database_name <> 'temp' AND macro_definition IS NOT NULL");
    definitions.forEach(extensions::noteStored);
    definitions.forEach(sums::noteDefinition);
  }

  /** Holds a setting of the instance, which is a list, for as long as some work takes. */
  synchronized <T> T with(String name, String value, Supplier<T> work) {
    String earlier = setting(name);
    if (Set.of(earlier.split(",", -1)).equals(Set.of(sums.amend(name, value).split(",", -1)))) {
      return work.get();
    }
    set(name, value);
    try {
      return work.get();
    } finally {
      set(name, earlier);
    }
  }

  public void expectManySessions() {
    manySessions = true;
  }

  boolean hasManySessions() {
    return manySessions;
  }

  public Extensions extensions() {
    return extensions;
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
    try (buffers) {
      root.close();
    } catch (SQLException e) {
      throw Errors.of(e, SqlText.EMPTY);
    }
  }
}
