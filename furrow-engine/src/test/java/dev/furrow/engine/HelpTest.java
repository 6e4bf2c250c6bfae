package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.api.Signature;
import dev.furrow.api.TableFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

final class HelpTest {
  static Stream<Signature> library() {
    return ServiceLoader.load(TableFunction.class).stream()
        .map(function -> function.get().signature());
  }

  @ParameterizedTest
  @MethodSource("library")
  void theExampleGivesRowsAndTheManualHasTheFunction(Signature signature) throws IOException {
    try (var database = new TestDatabase()) {
      database.run(
          "SET file_search_path = '..'; CREATE TABLE clicks AS FROM 'examples/clicks.csv'; CREATE TABLE documents AS SELECT 'to be or not to be' AS text");
      assertThat(database.run(signature.example())).isNotEmpty();
    }
    assertThat(Files.readString(Path.of("../docs/library.md")))
        .contains(signature.name())
        .contains(signature.clauses().stream().map(Signature.Parameter::name).toList());
  }
}
