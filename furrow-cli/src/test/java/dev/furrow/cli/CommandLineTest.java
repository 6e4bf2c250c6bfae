package dev.furrow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class CommandLineTest {
  private static final String AWKWARD =
      "SELECT 12345678901234567890 AS n, 'a,\"b\"|\n' AS t, '' AS e, NULL AS z, [{'x': 1.5}] AS l";

  @TempDir Path scratch;

  private record Result(int status, String out, String errors) {}

  private static Result run(byte[] input, String... arguments) {
    var out = new ByteArrayOutputStream();
    var errors = new StringWriter();
    int status =
        Main.run(
            arguments,
            new Main.Console(new ByteArrayInputStream(input), out, new PrintWriter(errors)));
    return new Result(status, out.toString(UTF_8), errors.toString());
  }

  private static Result run(String... arguments) {
    return run(new byte[0], arguments);
  }

  @Test
  void eachFormatKeepsAwkwardValues() {
    assertThat(run("--format", "csv", "-c", AWKWARD).out)
        .isEqualTo("n,t,e,z,l\n12345678901234567890,\"a,\"\"b\"\"|\n\",\"\",,[{'x': 1.5}]\n");
    assertThat(run("--format", "jsonl", "-c", AWKWARD).out)
        .isEqualTo(
            "{\"n\":12345678901234567890,\"t\":\"a,\\\"b\\\"|\\n\",\"e\":\"\",\"z\":null,\"l\":[{\"x\":1.5}]}\n");
    assertThat(run("--format", "markdown", "-c", AWKWARD).out).contains("| a,\"b\"\\|<br> |");
    assertThat(run("-c", "SELECT 10 AS n, 'a\tb' AS text").out)
        .isEqualTo(" n | text\n---+-----\n10 | a\\tb\n(1 row)\n\n");
  }

  @Test
  void statementsRunInOrderUntilTheFirstError() throws IOException {
    Path file = Files.writeString(scratch.resolve("s.sql"), "FROM t;\n  FROM nothing; SELECT 3");
    Result result =
        run("--format", "csv", "-c", "CREATE TABLE t AS SELECT 1 AS a", "-f", file.toString());
    assertThat(result.status).isEqualTo(1);
    assertThat(result.out).isEqualTo("a\n1\n");
    assertThat(result.errors)
        .contains("nothing", "line 2, column 8 of " + file)
        .doesNotContain("\tat ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void standardInputMayHaveAByteOrderMark(String charset) throws IOException {
    assertThat(run("\uFEFFSELECT 'é' AS a;\r\n".getBytes(charset), "--format", "csv").out)
        .isEqualTo("a\né\n");
  }

  @Test
  void aScriptInALegacyEncodingIsRefusedAtItsFirstOddByte() {
    Result result = run("SELECT 'é'".getBytes(StandardCharsets.ISO_8859_1));
    assertThat(result.status).isEqualTo(2);
    assertThat(result.errors).contains("save the script as UTF-8", "column 9");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--threads=0",
        "--memory=1MB",
        "--memory=lots",
        "--timeout=0",
        "--format=xml",
        "--fromat",
        "-fmissing.sql"
      })
  void aWrongCallExitsWithTwo(String flag) {
    Result result = run(flag);
    assertThat(result.status).isEqualTo(2);
    assertThat(result.errors).startsWith("Error: ");
  }

  @Test
  void loadFilesReadsUtf16WithItsMark() throws IOException {
    Path file =
        Files.writeString(
            scratch.resolve("saved.txt"),
            "\uFEFFid\tname\r\n1\tZoë\r\n",
            StandardCharsets.UTF_16LE);
    assertThat(
            run(
                    "--format",
                    "csv",
                    "-c",
                    "FROM load_files(ON (SELECT '"
                        + file
                        + "') SCHEMA('name VARCHAR', 'id INTEGER'))")
                .out)
        .isEqualTo("name,id\nZoë,1\n");
  }

  @Test
  void aDatabaseFolderKeepsTables() {
    String folder = scratch.resolve("a db").toString();
    assertThat(run("--db", folder, "-c", "CREATE TABLE t AS SELECT 7 AS a"))
        .isEqualTo(new Result(0, "", ""));
    assertThat(run("--db", folder, "--format", "csv", "-c", "FROM t").out).isEqualTo("a\n7\n");
  }

  @Test
  void timesAndWarningsGoToStandardError() {
    Result result = run("--timer", "-c", "FROM sessionize(ON range(2) PARTITION BY 1 TIMEOUT(1))");
    assertThat(result.errors)
        .matches("Warning: sessionize has a constant PARTITION BY.*\nTime: \\d+\\.\\d{3} s\n");
  }

  @Test
  void explainSaysWhyRowsMove() {
    String query = "FROM sessionize(ON range(5) PARTITION BY range % 2 TIMEOUT(1))";
    assertThat(run("-c", "EXPLAIN " + query).out)
        .contains("Repartition: by", "as sessionize needs each group whole")
        .doesNotContain("rows in");
    assertThat(run("-c", "EXPLAIN ANALYZE " + query).out)
        .contains("Function: sessionize  [5 rows in, 5 out");
  }

  @Test
  void aPlansPageIsAllThatIsPrinted() {
    assertThat(run("-c", "EXPLAIN (ANALYZE, FORMAT HTML) FROM tokenizer(ON range(5))").out)
        .startsWith("<!DOCTYPE html>\n")
        .endsWith("</html>\n");
  }

  @Test
  @Timeout(60)
  void pipedInputLoadsNoJLine() throws IOException {
    var command = furrow();
    command.command().addAll(1, List.of("-verbose:class", "-XX:TieredStopAtLevel=1"));
    Process process = command.start();
    try (var in = process.outputWriter()) {
      in.write("SELECT 6 * 7 AS n");
    }
    assertThat(process.inputReader().lines())
        .contains("42")
        .anyMatch(line -> line.contains(TablePrinter.class.getName()))
        .noneMatch(line -> line.contains("org.jline"));
  }

  @Test
  @Timeout(60)
  void aTimeoutCancels() {
    Result result =
        run("--timeout", "0.3", "-c", "SELECT count(*) FROM tokenizer(ON range(1000000000000))");
    assertThat(result.status).isEqualTo(1);
    assertThat(result.errors).contains("--timeout of 0.3 s");
  }

  @Test
  void theFirstExampleRuns() {
    Result result =
        run(
            "--format",
            "csv",
            "-c",
            "SET file_search_path = '..'",
            "-f",
            "../examples/sessions.sql");
    assertThat(result.out.lines()).hasSize(14).contains("2,1,2024-03-04 15:31:51,00:13:31,5");
  }

  @Test
  @Timeout(60)
  void aTildeIsTheSameFolderInEveryStatement() throws Exception {
    var command =
        furrow(
            "--format",
            "csv",
            "-c",
            "COPY (SELECT 1 AS n) TO '~/one.csv'; INSTALL FILE '~/one.csv'; FROM '~/one.csv'");
    command.environment().put("HOME", scratch.toString());
    Process process = command.redirectErrorStream(true).start();
    try {
      assertThat(process.inputReader().lines()).containsExactly("n", "1");
    } finally {
      process.destroyForcibly();
    }
  }

  static ProcessBuilder furrow(String... arguments) {
    var command =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName());
    command.command().addAll(List.of(arguments));
    return command;
  }

  @Test
  @Timeout(60)
  void aKilledEngineTakesItsChildrenAndTheirFilesWithIt() throws Exception {
    var command =
        furrow(
            "-c",
            "FROM stream(ON range(1) COMMAND('sh', '-c', 'sleep 999 & touch $TMPDIR/left; echo ready >&2; while :; do :; done') OUTPUTS('s VARCHAR'))");
    command.environment().put("TMPDIR", scratch.toString());
    Process process = command.start();
    try {

      assertThat(process.errorReader().lines().anyMatch("ready"::equals)).isTrue();
      List<ProcessHandle> children = process.descendants().toList();
      assertThat(children).hasSizeGreaterThan(2);
      process.destroyForcibly();
      // A dead process that nobody has reaped has no command.
      while (children.stream().anyMatch(child -> child.info().command().isPresent())) {
        Thread.sleep(20);
      }
      assertThat(scratch).isEmptyDirectory();
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  @Timeout(60)
  void ctrlCExitsWith130AndRemovesSpilledRows() throws Exception {
    var command =
        furrow(
            "--memory",
            "128MB",
            "-c",
            "FROM sessionize(ON range(1000000000000) PARTITION BY range % 99 TIMEOUT(1))");
    // A process that starts with SIGINT ignored, as in the background, would keep ignoring it.
    command.command().addAll(0, List.of("perl", "-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV"));
    command.environment().put("TMPDIR", scratch.toString());
    Process process = command.start();
    try {
      while (Arrays.stream(scratch.toFile().listFiles())
          .allMatch(folder -> folder.list().length == 0)) {
        assertThat(process.waitFor(20, TimeUnit.MILLISECONDS)).isFalse();
      }
      new ProcessBuilder("sh", "-c", "kill -INT " + process.pid()).start().waitFor();
      assertThat(process.waitFor()).isEqualTo(130);
      assertThat(scratch).isEmptyDirectory();
    } finally {
      process.destroyForcibly();
    }
  }
}
