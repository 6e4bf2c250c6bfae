package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.api.Annotation;
import dev.furrow.api.Column;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.Output;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Java functions with several outputs, and those that expand into a plan. */
final class SeveralStagesTest {
  private static final TestFunction SIEVE =
      new TestFunction(
          Signature.of("sieve", "For a test")
              .input("numbers", "")
              .clause("DIVISOR", "")
              .output("multiples", "")
              .output("counts", ""),
          contract -> {
            Input input = contract.input();
            Column n = input.read("n");
            long divisor = contract.clause("DIVISOR").value().asLong();
            Output counts = contract.outputs().get(1);
            contract.output().passThrough(input);
            contract.declare(new Annotation.KeepsKey(input));
            counts.addKeys(input);
            Column others = counts.add("others", SqlType.BIGINT);
            counts.declare(new Annotation.Merge("SELECT list(others ORDER BY k) FROM counts"));
            return Execution.perGroup(
                task ->
                    (group, out) -> {
                      long count = 0;
                      for (RowCursor rows = group.rows(); rows.next(); ) {
                        if (rows.getLong(n) % divisor == 0) {
                          out.emit(rows);
                        } else {
                          count++;
                        }
                      }
                      out.to(counts).setLong(others, count).emit();
                    });
          });

  private static final TestFunction HALVE =
      TestFunction.named(
          "halve",
          contract -> {
            Column n = contract.input().read("n");
            Column half = contract.output().add("n", SqlType.BIGINT);
            return Execution.perRow(
                task ->
                    (rows, out) -> {
                      while (rows.next()) {
                        out.setLong(half, rows.getLong(n) / 2).emit();
                      }
                    });
          });

  /** Halves until no number is above X. */
  private static final TestFunction SHRINK =
      TestFunction.named(
          "shrink",
          contract -> {
            contract.output().addKeys(contract.input());
            contract.output().add("largest", SqlType.INTEGER);
            return Execution.expand(
                """
        left_over = SELECT n FROM a;
        DO left_over = FROM halve(ON left_over); WHILE (SELECT max(n) > $Bound FROM left_over);
        o = SELECT max(n) FROM left_over;""",
                Map.of("bound", contract.clause("X").value().sql()),
                HALVE);
          });

  @AutoClose private final TestDatabase database = new TestDatabase(SIEVE, SHRINK, falsePromise());

  @BeforeEach
  void createTable() {
    database.run("CREATE TABLE t AS SELECT range AS n, range // 40 AS k FROM range(100)");
  }

  @Test
  void oneRunFillsSeveralOutputs() {
    assertThat(
            database.run(
                """
        CALL sieve(t PARTITION BY k, 10, tens, rest);
        SELECT executions FROM furrow_profile() WHERE operator = 'Function';
        SELECT sum(n) FROM tens; FROM rest"""))
        .containsExactly("3", "450", "[36, 36, 18]");
    assertThat(database.error("FROM sieve(ON t PARTITION BY k DIVISOR(2))"))
        .contains("has 2 outputs", "CALL");
  }

  @Test
  void anOutputThatNobodyReadsIsDropped() {
    database.run(
        "CREATE PROCEDURE only_rest(IN t TABLE, OUT o TABLE) AS $$ CALL sieve(t PARTITION BY k, divisor => 10, unread, o) $$");
    assertThat(database.run("FROM only_rest(ON t)")).containsExactly("[36, 36, 18]");
  }

  @Test
  void anExpansionRunsWholeOrForEachGroupWithItsHelpers() {
    assertThat(database.run("FROM shrink(ON t X(10))")).containsExactly("6");
    assertThat(database.run("FROM shrink(ON t PARTITION BY k X(10)) ORDER BY k"))
        .containsExactly("0\t9", "1\t9", "2\t6");
    assertThat(
            database.run(
                "FROM shrink(ON t AS own PARTITION BY own.k + 1 X(10)) ORDER BY 1 LIMIT 1"))
        .containsExactly("1\t9");
    assertThat(database.error("FROM halve(ON t)")).contains("no function halve");
  }

  @Test
  void verifyingCatchesAJavaFunctionsFalsePromise() {
    String query = "SELECT count(*) FROM backwards(ON t PARTITION BY k ORDER BY n)";
    assertThat(database.run(query)).containsExactly("100");
    assertThat(database.error("SET furrow_verify = true; " + query))
        .contains("backwards breaks its promise SORTING(o(n))", "with the row {'n': -");
  }

  private static TestFunction falsePromise() {
    return TestFunction.named(
        "backwards",
        contract -> {
          Column n = contract.input().read("n");
          Column negated = contract.output().add("n", SqlType.BIGINT);
          contract.declare(new Annotation.EnsuresSorting(List.of(new Annotation.Sort("n", false))));
          return Execution.perGroup(
              task ->
                  (group, out) -> {
                    for (RowCursor rows = group.rows(); rows.next(); ) {
                      out.setLong(negated, -rows.getLong(n)).emit();
                    }
                  });
        });
  }

  /**
   * Each group's round waits for the other group to be in a different round, which a barrier would
   * prevent.
   */
  @Test
  @Timeout(60)
  void theLoopsOfGroupsShareNoBarrier() {
    var oneHasFinished = new CountDownLatch(1);
    TestFunction step =
        TestFunction.f(
            contract -> {
              Column n = contract.input().read("n");
              Column next = contract.output().add("n", SqlType.BIGINT);
              return Execution.perRow(
                  task ->
                      (rows, out) -> {
                        while (rows.next()) {
                          if (rows.getLong(n) == 8) {
                            oneHasFinished.countDown();
                          } else if (rows.getLong(n) == 100) {
                            oneHasFinished.await();
                          }
                          out.setLong(next, rows.getLong(n) + 1).emit();
                        }
                      });
            });
    try (var own = new TestDatabase(step)) {
      own.run(
          "CREATE PROCEDURE climb(IN t TABLE, OUT o TABLE) AS $$ o = FROM t; DO o = FROM f(ON o); WHILE (SELECT n % 10 < 9 FROM o); $$");
      assertThat(
              own.run(
                  "FROM climb(ON (SELECT 100 * range AS n FROM range(2)) PARTITION BY n) ORDER BY 1"))
          .containsExactly("9", "109");
    }
  }
}
