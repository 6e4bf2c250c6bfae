package dev.furrow.jdbc;

import dev.furrow.api.TableFunction;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.exchange.MemoryBudget;
import dev.furrow.engine.process.Sizes;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import org.slf4j.spi.SLF4JServiceProvider;

/** The databases that this process has open, each for as long as anything holds it. */
final class OpenDatabases {
  private static final Set<OpenDatabase> OPEN = new HashSet<>();

  static {
    // Arrow logs through SLF4J, which would complain to a program that has never asked for it.
    if (ServiceLoader.load(SLF4JServiceProvider.class).stream().findAny().isEmpty()) {
      System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
    }
    Runtime.getRuntime().addShutdownHook(new Thread(OpenDatabases::removeTemporaryFiles));
  }

  /** An engine, and how many connections and {@link Furrow}s hold it. */
  static final class OpenDatabase {
    private final Address address;
    private final Options options;
    private final MemoryBudget memory;
    private final Engine engine;
    private int holders = 1;

    private OpenDatabase(Address address, List<TableFunction> functions) {
      this.address = address;
      this.options = address.options();
      // A pool of connections to jdbc:furrow: must not take the budget once for each.
      this.memory =
          OPEN.stream()
              .filter(other -> other.options.memoryBytes() == options.memoryBytes())
              .map(other -> other.memory)
              .findFirst()
              .orElseGet(() -> new MemoryBudget(options.memoryBytes()));
      Map<String, TableFunction> all =
          new HashMap<>(FunctionCatalog.byName(FunctionCatalog.services()));
      all.putAll(FunctionCatalog.byName(functions));
      this.engine = new Engine(options, all.values(), memory);
    }

    String url() {
      return address.url();
    }

    FurrowConnection connect() throws SQLException {
      synchronized (OPEN) {
        if (holders == 0) {
          throw Failures.closed("the database");
        }
        holders++;
      }
      try {
        return new JdbcConnection(new Conversation(engine), this);
      } catch (RuntimeException e) {
        release();
        throw Failures.of(e);
      }
    }

    void release() throws SQLException {
      synchronized (OPEN) {
        if (--holders == 0) {
          OPEN.remove(this);
          Failures.run(engine::close);
        }
      }
    }

    private boolean isIn(Path folder) {
      try {
        return address.folder().isPresent() && Files.isSameFile(address.folder().get(), folder);
      } catch (IOException notThere) {
        return false;
      }
    }
  }

  private OpenDatabases() {}

  static Connection connect(Address address) throws SQLException {
    OpenDatabase database = hold(address, List.of(), address.folder().isPresent());
    try {
      return database.connect();
    } finally {
      database.release();
    }
  }

  /** {@code shared}: whether it may get more than one connection. */
  static OpenDatabase hold(Address address, List<TableFunction> functions, boolean shared)
      throws SQLException {
    synchronized (OPEN) {
      for (OpenDatabase open : OPEN) {
        if (address.folder().filter(open::isIn).isPresent()) {
          checkAgreement(address, functions, open.options);
          open.holders++;
          return open;
        }
      }
      try {
        var opened = new OpenDatabase(address, functions);
        if (shared) {
          opened.engine.expectManySessions();
        }
        OPEN.add(opened);
        return opened;
      } catch (RuntimeException e) {
        throw new SQLNonTransientConnectionException(
            FurrowException.from(e).describe(), Failures.CANNOT_CONNECT, e);
      }
    }
  }

  private static void checkAgreement(Address wanted, List<TableFunction> functions, Options open)
      throws SQLException {
    if (!functions.isEmpty()
        || wanted.threads().orElse(open.threads()) != open.threads()
        || wanted.memoryBytes().orElse(open.memoryBytes()) != open.memoryBytes()) {
      throw new SQLNonTransientConnectionException(
          "%s is open already, with %d threads and %s; only what opens it first can set those and register functions"
              .formatted(
                  wanted.folder().orElseThrow(), open.threads(), Sizes.show(open.memoryBytes())),
          Failures.CANNOT_CONNECT);
    }
  }

  private static void removeTemporaryFiles() {
    synchronized (OPEN) {
      OPEN.forEach(open -> open.engine.removeTemporaryFiles());
    }
  }
}
