package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class BenchTest {
  @Test
  void everyFormOfEveryWorkloadGivesTheSameAnswer(@TempDir Path data) {
    var out = new ByteArrayOutputStream();
    int status =
        Main.run(
            new PrintStream(out, true, UTF_8),
            "--rows",
            "20000",
            "--runs",
            "1",
            "--seconds",
            "0",
            "--data",
            data.toString());
    assertThat(status).isZero();
    assertThat(out.toString(UTF_8))
        .contains(
            "| match_path | uniform | self-join |",
            "| sessionize | pairs | window SQL |",
            "| no call |",
            "| Components by nodes (Script 3) |",
            "| Planning 20 calls and joins |");
  }

  @Test
  void differentAnswersEndTheRace() {
    List<Race.Runner> runners = List.of(() -> List.of(List.of("1")), () -> List.of(List.of("2")));
    assertThatThrownBy(() -> new Race(1, 0).medians(runners))
        .hasMessageContaining("the answers differ");
  }

  @Test
  void theMedianOfAnEvenCountIsBetweenTheMiddleTwo() {
    assertThat(Race.median(List.of(9.0, 1.0, 2.0, 4.0))).isEqualTo(3.0);
    assertThat(Race.median(List.of(9.0, 1.0, 2.0))).isEqualTo(2.0);
  }
}
