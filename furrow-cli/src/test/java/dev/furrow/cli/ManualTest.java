package dev.furrow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples that the manual points to. */
final class ManualTest {
  private static String run(String... arguments) {
    var out = new ByteArrayOutputStream();
    var errors = new StringWriter();
    String[] all =
        Stream.concat(Stream.of("--format", "csv"), Stream.of(arguments)).toArray(String[]::new);
    assertThat(
            Main.run(
                all, new Main.Console(InputStream.nullInputStream(), out, new PrintWriter(errors))))
        .as(errors::toString)
        .isZero();
    return out.toString(UTF_8);
  }

  @Test
  void theJavaFunctionCompilesAndRuns(@TempDir Path classes) throws IOException {
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-d",
                    classes.toString(),
                    "../examples/RunningTotal.java"))
        .isZero();
    Files.writeString(
        Files.createDirectories(classes.resolve("META-INF/services"))
            .resolve("dev.furrow.api.TableFunction"),
        "RunningTotal");
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (var loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, before)) {
      Thread.currentThread().setContextClassLoader(loader);
      assertThat(
              run(
                  "-c",
                  "SELECT total FROM running_total(ON range(6) PARTITION BY range % 2 ORDER BY range COLUMN('range')) WHERE range > 3 ORDER BY 1"))
          .isEqualTo("total\n6.0\n9.0\n");
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @Test
  void theLoopInTheManualRuns() throws IOException {
    String example = Files.readString(Path.of("../docs/procedures.md")).split("```(sql)?", -1)[3];
    assertThat(run("-c", example).lines())
        .containsExactlyInAnyOrder("origin,n,steps", "6,1,8", "27,1,111");
  }

  @Test
  void theCaseStudyFindsTheComponentsThatRecursiveSqlFinds() {
    String oracle =
        """
        CREATE TABLE edges AS FROM file_graph;
        WITH RECURSIVE reach AS (SELECT file1 AS id_file, file1 AS other FROM edges UNION SELECT id_file, file2 FROM reach JOIN edges ON file1 = other),
        expected AS (SELECT id_file, min(other) AS group_id FROM reach GROUP BY id_file)
        SELECT count(*) = (SELECT count(*) FROM expected) AND count(DISTINCT group_id) BETWEEN 2 AND count(*) / 2 AS agree
        FROM expected NATURAL JOIN components_by_edges(ON edges) NATURAL JOIN components_by_nodes(ON edges)""";
    String study = "../examples/case-study/";
    assertThat(
            run(
                "-f",
                study + "data.sql",
                "-f",
                study + "procedures.sql",
                "-f",
                study + "report.sql",
                "-c",
                "SET furrow_verify = true;" + oracle))
        .startsWith("group_id,tests,failed\n")
        .endsWith("agree\ntrue\n");
  }
}
