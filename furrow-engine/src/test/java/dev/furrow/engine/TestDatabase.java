package dev.furrow.engine;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.furrow.api.TableFunction;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Lexer;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** An engine and one session. Closing it checks that no temporary file was left. */
public final class TestDatabase implements AutoCloseable {
  /** So little that a few thousand rows spill and sort on disk. */
  public static final long TINY_MEMORY = 200_000;

  public final List<String> warnings = new CopyOnWriteArrayList<>();
  private final Path temporary;
  private final boolean onCluster;
  private final Engine engine;
  private final Session session;

  public TestDatabase(TableFunction... added) {
    this(Options.defaults().withThreads(3), added);
  }

  public TestDatabase(Options options, TableFunction... added) {
    this(options, Stream.concat(Stream.of(added), FunctionCatalog.services().stream()).toList());
  }

  /** With only these functions. */
  public TestDatabase(Options options, List<TableFunction> functions) {
    try {
      temporary = Files.createTempDirectory("furrow-test");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    onCluster = options.cluster().isPresent();
    engine = new Engine(options.withTemporary(temporary), functions);
    session = connect();
    // A tiny budget is meant for Furrow's rows, not for the oracles' SQL.
    run("SET autoinstall_known_extensions = false; SET TimeZone = 'UTC'; SET memory_limit = '1GB'");
  }

  boolean isOnCluster() {
    return onCluster;
  }

  public Session connect() {
    return engine.connect(warnings::add);
  }

  /** The rows of all the statements, with tabs between values. */
  public List<String> run(String sql) {
    return run(session, sql, TestDatabase::patientStop);
  }

  /** A statement that hangs fails its test, and lets the others run. */
  private static Stop patientStop() {
    var stop = new Stop();
    CompletableFuture.delayedExecutor(Long.getLong("patience", 300), TimeUnit.SECONDS)
        .execute(() -> stop.request(FurrowException.of("the statement hangs")));
    return stop;
  }

  public List<String> run(String sql, Stop stop) {
    return run(session, sql, () -> stop);
  }

  public static List<String> run(Session session, String sql, Supplier<Stop> stops) {
    List<String> lines = new ArrayList<>();
    var lexer = new Lexer(new Script("", sql));
    for (var next = lexer.nextStatement(); next.isPresent(); next = lexer.nextStatement()) {
      try (Rows rows = session.execute(next.get(), stops.get())) {
        for (List<String> row : rows.isQuery() ? rows.all() : List.<List<String>>of()) {
          lines.add(
              row.stream().map(value -> requireNonNullElse(value, "NULL")).collect(joining("\t")));
        }
      }
    }
    return lines;
  }

  /** The message of a statement that must fail, with its place. */
  public String error(String sql) {
    FurrowException thrown = catchThrowableOfType(FurrowException.class, () -> run(sql));
    assertThat(thrown).as("the error of %s", sql).isNotNull();
    return thrown.describe();
  }

  /** Whether an error speaks of the user's input, and not of Furrow's insides. */
  static boolean isClear(FurrowException error) {
    return error.thrownByUserCode().isEmpty()
        && !error
            .reason()
            .matches(
                "(?s).*(internal error|INTERNAL Error|java\\.\\w+\\.\\w+(Exception|Error)|the statement hangs|out of memory; raise).*");
  }

  /** The rows that only one of two queries has, counting duplicates and comparing them as text. */
  public List<String> difference(String one, String other) {
    return run(
        """
        CREATE OR REPLACE TEMP TABLE one AS SELECT COLUMNS(*)::VARCHAR COLLATE "binary" FROM (%s);
        CREATE OR REPLACE TEMP TABLE other AS SELECT COLUMNS(*)::VARCHAR COLLATE "binary" FROM (%s);
        (SELECT 'extra', * FROM (FROM one EXCEPT ALL FROM other) LIMIT 5) UNION ALL
        (SELECT 'missing', * FROM (FROM other EXCEPT ALL FROM one) LIMIT 5)"""
            .formatted(one, other));
  }

  /** A spill makes a folder within the engine's, which shows even after it has been removed. */
  public boolean spillsIn(Runnable statements) {
    File own = temporary.toFile().listFiles()[0];
    assertThat(own.setLastModified(0)).isTrue();
    statements.run();
    return own.lastModified() != 0;
  }

  /** What statements hold at the moment. Installed files and idle runners' empty folders stay. */
  public List<Path> temporaryFiles() {
    try (Stream<Path> files = Files.walk(temporary)) {
      return files
          .filter(
              file ->
                  temporary.relativize(file).getNameCount() > 1
                      && !file.toString().matches(".*(duckdb.*|/(files|tables)(/.*)?|/child-\\d+)"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    List<Path> left = temporaryFiles();
    session.close();
    engine.close();
    assertThat(left).as("temporary files after the last statement").isEmpty();
    assertThat(
            ProcessHandle.current()
                .descendants()
                .filter(
                    child -> child.info().commandLine().orElse("").contains(temporary.toString())))
        .as("processes after the engine has closed")
        .isEmpty();
    assertThat(temporary.toFile().delete()).as("the temporary folder is empty").isTrue();
  }
}
