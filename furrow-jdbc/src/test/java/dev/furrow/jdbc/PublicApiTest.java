package dev.furrow.jdbc;

import static java.lang.reflect.Modifier.isProtected;
import static java.lang.reflect.Modifier.isPublic;
import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.api.TableFunction;
import dev.furrow.engine.remote.RunnerCommands;
import dev.furrow.testing.FunctionHarness;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What users compile against is kept for good, so no change to it may pass unseen. */
final class PublicApiTest {
  private static final Path PINNED = Path.of("src", "test", "public-api.txt");

  @Test
  void isAsPinned() throws Exception {
    List<String> lines = new ArrayList<>();
    for (Class<?> sample : List.of(TableFunction.class, Furrow.class, FunctionHarness.class)) {
      for (String name : classNamesBeside(sample)) {
        Class<?> type = Class.forName(name, false, sample.getClassLoader());
        if (isVisible(type)) {
          lines.addAll(describe(type));
        }
      }
    }
    if (Boolean.getBoolean("pin")) {
      Files.write(PINNED, lines);
    }
    assertThat(PINNED)
        .as("if the change is meant, run this test with -Dpin=true")
        .hasContent(String.join("\n", lines));
  }

  private static List<String> classNamesBeside(Class<?> sample) throws IOException {
    Path home = RunnerCommands.homeOf(sample);
    String folder = sample.getPackageName().replace('.', '/');
    try (FileSystem jar = Files.isDirectory(home) ? null : FileSystems.newFileSystem(home);
        Stream<Path> files = Files.list(jar == null ? home.resolve(folder) : jar.getPath(folder))) {
      return files
          .map(
              file ->
                  sample.getPackageName()
                      + "."
                      + file.getFileName().toString().replace(".class", ""))
          .sorted()
          .toList();
    }
  }

  private static boolean isVisible(Class<?> type) {
    return isPublic(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static List<String> describe(Class<?> type) {
    List<String> parents =
        Stream.concat(
                Stream.ofNullable(type.getGenericSuperclass()),
                Stream.of(type.getGenericInterfaces()))
            .filter(parent -> !parent.equals(Object.class))
            .map(Type::getTypeName)
            .toList();
    Stream<String> members =
        Stream.concat(
            Stream.of(type.getDeclaredFields())
                .filter(field -> isVisible(field.getModifiers()))
                .map(Field::toGenericString),
            Stream.<Executable>concat(
                    Stream.of(type.getDeclaredConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .map(Executable::toGenericString)
                .filter(member -> !member.matches(".*\\.(equals|hashCode|toString)\\(.*")));
    return Stream.concat(
            // Later JDKs also print whether a type is sealed.
            Stream.of(
                type.toGenericString().replaceFirst("(non-)?sealed ", "")
                    + (parents.isEmpty() ? "" : " : " + String.join(", ", parents))),
            members.map(member -> "  " + member.replace(type.getName() + ".", "")).sorted())
        .map(line -> line.replaceAll("public |(java\\.(lang|util)|dev\\.furrow\\.api)\\.", ""))
        .toList();
  }

  private static boolean isVisible(int modifiers) {
    return isPublic(modifiers) || isProtected(modifiers);
  }
}
