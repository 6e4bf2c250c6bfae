package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

final class RaceTest {
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  private Race race(Runner furrow) {
    var table = new Table(new PrintStream(printed, false, UTF_8));
    return new Race(new Effort(3, 0), table, Entrant.thorough("work", furrow));
  }

  private static Runner giving(String answer) {
    return () -> List.of(List.of(answer));
  }

  @Test
  void eachRivalHasOneRowHoweverManyFormsItHas() throws Exception {
    race(giving("1"))
        .against("one", giving("1"))
        .againstFastest(
            List.of(Entrant.byLength("two", giving("1")), Entrant.byLength("two", giving("1"))))
        .floor(giving("other"))
        .run();
    assertThat(printed.toString(UTF_8).replaceAll("\\d+\\.\\d+|NaN|Infinity", "N").lines())
        .containsExactly("| work | one | N | N | N | N |", "| work | two | N | N | N | N |");
  }

  @Test
  void aRivalWithAnotherAnswerEndsTheRace() {
    assertThatThrownBy(race(giving("1")).against("rival", giving("2"))::run)
        .hasMessage("the answers differ: work gives [[1]], and rival gives [[2]]");
    assertThat(printed.size()).isZero();
  }

  @Test
  void anAnswerThatChangesBetweenRunsEndsTheRace() {
    var runs = new AtomicInteger();
    assertThatThrownBy(race(() -> giving(String.valueOf(runs.incrementAndGet())).run())::run)
        .hasMessageContaining("the answers differ between runs");
  }

  @Test
  void slowerRivalsGetFewerRuns() {
    assertThat(Stream.of(1.0, 5.0, 30.0).map(new Effort(5, 0)::runsOfLength))
        .containsExactly(5, 3, 1);
    assertThat(Stream.of(1.0, 5.0, 30.0).map(new Effort(15, 0)::runsOfLength))
        .containsExactly(15, 9, 3);
  }

  @Test
  void theMedianOfAnEvenCountIsBetweenTheMiddleTwo() {
    assertThat(Entrant.median(List.of(9.0, 1.0, 2.0, 4.0))).isEqualTo(3.0);
    assertThat(Entrant.median(List.of(9.0, 1.0, 2.0))).isEqualTo(2.0);
  }
}
