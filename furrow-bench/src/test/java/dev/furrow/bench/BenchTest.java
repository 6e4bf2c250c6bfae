package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class BenchTest {
  @Tag("slow")
  @Test
  void everyFormOfEveryWorkloadGivesTheSameAnswer(@TempDir Path data) throws Exception {
    assertThat(
            bench(
                data,
                "--rows",
                "20000",
                "--runs",
                "1",
                "--suites",
                "clicks,csv,study,overheads,runners",
                "--peers",
                "pandas"))
        .contains(
            "| Work | Rival | Rival (s) | Furrow (s) | Floor (s) | Ratio |",
            "| match_path, uniform keys | DuckDB, ",
            "| match_path, pairs keys | DuckDB, window SQL |",
            "| match_path, pairs keys | DuckDB, window SQL on candidates |",
            "| sessionize, text keys | DuckDB, window SQL |",
            "| DuckDB, `read_csv` |",
            "| sessionize, installed, in runners | Furrow, in the engine |",
            "| Furrow, optimizer off, by nodes (",
            "| Planning 20 calls and joins |  |  |");
  }

  @Test
  void pythonFunctionsGiveTheAnswersOfPandas(@TempDir Path data) throws Exception {
    boolean missing =
        Files.exists(Path.of("../target/python.missing"))
            && System.getenv("FURROW_SKIP_NOTHING") == null;
    assumeFalse(
        missing, "Python's packages could not be installed; target/python.missing says why");
    assertThat(
            bench(
                data,
                "--rows",
                "5000",
                "--runs",
                "1",
                "--suites",
                "python,tiny",
                "--peers",
                "pandas"))
        .contains(
            "on 5 groups of 1,000: Series methods in each group | pandas |",
            "on 250 groups of 2: many groups at once | pandas |");
  }

  @Tag("slow")
  @Test
  void tpchOnExecutorsGivesTheAnswersOfOneMachine(@TempDir Path data) throws Exception {
    assertThat(bench(data, "--rows", "500000", "--runs", "1", "--suites", "tpch"))
        .contains("with an opaque stage) | Furrow, one machine |", "| Furrow, `shuffle` |");
  }

  @Tag("slow")
  @Test
  void theSpatialJoinsRunAtBothSizes(@TempDir Path data) throws Exception {
    assertThat(bench(data, "--rows", "100000", "--runs", "1", "--suites", "growth"))
        .contains("3,500 roads | Furrow, 35,000 roads |", "50 trips | Furrow, 500 trips |");
  }

  @Test
  void aFailedSuiteSetsTheStatusAndLeavesTheOthersTheirRows(@TempDir Path data) throws Exception {
    Files.writeString(data.resolve("clicks-uniform-400.parquet"), "damaged");
    assertThat(bench(1, data, "--rows", "400", "--runs", "1", "--suites", "layout,csv"))
        .contains("| DuckDB, `read_csv` |")
        .doesNotContain("laid out");
  }

  private static String bench(Path data, String... arguments) throws Exception {
    return bench(0, data, arguments);
  }

  private static String bench(int status, Path data, String... arguments) throws Exception {
    var out = new ByteArrayOutputStream();
    assertThat(
            Main.run(
                new PrintStream(out, true, UTF_8),
                Stream.concat(
                        Stream.of(arguments),
                        Stream.of("--seconds", "0", "--data", data.toString()))
                    .toArray(String[]::new)))
        .isEqualTo(status);
    return out.toString(UTF_8);
  }
}
