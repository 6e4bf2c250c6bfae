package dev.furrow.engine.session;

import dev.furrow.api.TableFunction;
import dev.furrow.engine.catalog.DatabaseFolder;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.duckdb.Database;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.ScratchFolder;
import dev.furrow.engine.schedule.Scheduler;
import dev.furrow.engine.schedule.ThreadPoolScheduler;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Consumer;

/** A database with its functions, its threads and its memory. */
public final class Engine implements AutoCloseable {
  private final Resources resources = new Resources();
  private final Map<String, TableFunction> functions;
  private final MemoryBudget memory;
  private final ScratchFolder scratch;
  private final Database database;
  private final Scheduler scheduler;

  /** Takes the functions that the class path offers. */
  public Engine(Options options) {
    this(options, ServiceLoader.load(TableFunction.class));
  }

  public Engine(Options options, Iterable<TableFunction> functions) {
    this.functions = FunctionCatalog.byName(functions);
    this.memory = new MemoryBudget(options.memoryBytes());
    this.scratch = resources.add(new ScratchFolder(options.temporary()));
    try {
      Map<String, String> settings =
          Map.of(
              "threads",
              String.valueOf(options.threads()),
              "temp_directory",
              scratch.path().resolve("duckdb").toString());
      this.database =
          resources.add(Database.open(options.database().map(DatabaseFolder::open), settings));
      memory.limit(database);
      this.scheduler = resources.add(new ThreadPoolScheduler());
    } catch (RuntimeException e) {
      try (resources) {
        throw e;
      }
    }
  }

  public Session connect(Consumer<String> warnings) {
    return new Session(this, warnings);
  }

  /** For a process that must end while a statement will not. */
  public void removeTemporaryFiles() {
    scratch.close();
  }

  Map<String, TableFunction> functions() {
    return functions;
  }

  MemoryBudget memory() {
    return memory;
  }

  ScratchFolder scratch() {
    return scratch;
  }

  Database database() {
    return database;
  }

  Scheduler scheduler() {
    return scheduler;
  }

  /** Close the sessions first. */
  @Override
  public void close() {
    resources.close();
  }
}
