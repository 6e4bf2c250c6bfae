package dev.furrow.engine;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.session.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each file under src/test/sql on one thread, and on several with almost no memory. */
final class SqlFilesTest {
  private static final Path FOLDER = Path.of("src", "test", "sql");

  @TempDir Path scratch;

  static List<String> files() throws IOException {
    try (Stream<Path> files = Files.walk(FOLDER)) {
      return files
          .filter(Files::isRegularFile)
          .map(file -> FOLDER.relativize(file).toString())
          .filter(name -> name.contains(System.getProperty("sql", "")))
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void onOneThread(String file) throws IOException {
    run(file, Options.defaults().withThreads(1));
  }

  @ParameterizedTest
  @MethodSource("files")
  void onManyThreadsWithTinyMemory(String file) throws IOException {
    run(file, Options.defaults().withThreads(5).withMemory(TestDatabase.TINY_MEMORY));
  }

  private void run(String file, Options options) throws IOException {
    var softly = new SoftAssertions();
    try (var database =
        new TestDatabase(
            options.withDatabase(scratch.resolve("db")),
            TestFunction.numbered(),
            TestFunction.counted(),
            TestFunction.same())) {
      for (SqlFile.Case each : SqlFile.read(FOLDER.resolve(file), scratch)) {
        String where = file + ":" + each.line();
        try {
          List<String> rows = database.run(each.sql());
          softly
              .assertThat(each.fails() ? List.of("no error") : rows)
              .as(where)
              .isEqualTo(each.expected());
        } catch (FurrowException e) {
          if (!each.fails()
              || each.expected().isEmpty()
              || e.reason().startsWith("internal error")) {
            softly.fail(where + ": " + e.describe(), e);
          }
          each.expected().stream()
              .filter(unused -> each.fails())
              .forEach(
                  words -> softly.assertThat(e.describe()).as(where).containsIgnoringCase(words));
        }
      }
    }
    softly.assertAll();
  }
}
