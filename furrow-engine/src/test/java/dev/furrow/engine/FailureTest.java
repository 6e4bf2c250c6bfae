package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.furrow.api.Column;
import dev.furrow.api.Execution;
import dev.furrow.api.RowFunction;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A failure or a stop ends all work, is never taken for an end, and changes nothing. */
@Timeout(60)
final class FailureTest {
  private static final String ENDLESS = "range(1000000000000)";
  private static final TestFunction THROWS_AT_X =
      TestFunction.f(
          contract -> {
            Column n = contract.input().read("range");
            long fatal = contract.clause("X").value().asLong();
            contract.output().passThrough(contract.input());
            RowFunction copy =
                (rows, out) -> {
                  while (rows.next()) {
                    if (rows.getLong(n) == fatal) {
                      throw new IllegalStateException("bad luck");
                    }
                    out.emit(rows);
                  }
                };
            return contract.input().keys().isEmpty()
                ? Execution.perRow(task -> copy)
                : Execution.perGroup(task -> (group, out) -> copy.process(group.rows(), out));
          });

  @AutoClose
  private final TestDatabase database =
      new TestDatabase(
          Options.defaults().withThreads(3).withMemory(20_000_000),
          THROWS_AT_X,
          TestFunction.same(),
          TestFunction.numbered());

  @TempDir Path scratch;

  @Test
  void aThrowNamesTheFunctionAndTheGroupAndKeepsItsTrace() {
    FurrowException thrown =
        catchThrowableOfType(
            FurrowException.class,
            () ->
                database.run(
                    "FROM f(ON range(99) PARTITION BY range % 10, 'a' || range % 2 X(57))"));
    assertThat(thrown.reason())
        .startsWith("f in the group (")
        .contains("= 7, ", "= a1)", "bad luck");
    assertThat(thrown.thrownByUserCode()).containsInstanceOf(IllegalStateException.class);
  }

  /** DuckDB's threads for I/O would deadlock within a few dozen of these. */
  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aFailureAmidWritesNeverHangs() {
    for (int attempt = 0; attempt < 300; attempt++) {
      assertThat(
              database.error(
                  "COPY (SELECT if(range = %s, error('bad luck'), hash(range)) FROM range(90000)) TO '%s/new.parquet' (ROW_GROUP_SIZE 2048, COMPRESSION uncompressed)"
                      .formatted(20_000 + attempt * 97, scratch)))
          .contains("bad luck");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "f(ON range(900000) X(800000))",
        "f(ON range(900000) PARTITION BY range % 999 X(800000))",
        "same(ON f(ON range(900000) X(800000)))",
        "f(ON same(ON range(900000)) X(800000))",
        "wraps(ON range(900000) PARTITION BY range % 9)",
        "(SELECT range FROM numbered(ON f(ON range(900000) X(800000)) PARTITION BY range % 9))",
        "f(ON (SELECT if(range = 899999, error('bad luck'), range) AS range FROM range(900000)) PARTITION BY range % 9 X(-1))",
        "same(ON (SELECT if(range = 800000, error('bad luck'), range) FROM range(900000)))"
      })
  void aLateFailureLeavesTablesAndFilesAsTheyWere(String failing) throws IOException {
    Path kept = Files.writeString(scratch.resolve("kept.csv"), "before");
    database.run(
        "CREATE TABLE t AS SELECT 1::BIGINT AS n; CREATE PROCEDURE wraps(IN t TABLE, OUT o TABLE) AS $$ o = FROM f(ON t X(800000)) $$");
    for (String statement :
        List.of(
            "FROM %s",
            "SELECT sum(#1) FROM %s",
            "INSERT INTO t FROM %s",
            "CREATE OR REPLACE TABLE t AS FROM %s",
            "COPY (FROM %s) TO '" + kept + "'",
            "COPY (FROM %s) TO '" + scratch + "/new.parquet'",
            "COPY (FROM %s) TO '" + scratch + "/new.csv'")) {
      assertThat(database.error(statement.formatted(failing))).contains("bad luck");
    }
    assertThat(database.run("FROM t; SHOW TABLES")).containsExactly("1", "t");
    assertThat(scratch.toFile().list()).containsExactly("kept.csv");
    assertThat(kept).hasContent("before");
  }

  @Test
  void aLimitStopsAnEndlessInput() {
    assertThat(database.run("FROM same(ON same(ON " + ENDLESS + ")) LIMIT 3")).hasSize(3);
    assertThat(
            database.run(
                "BEGIN; CREATE TABLE t AS FROM same(ON "
                    + ENDLESS
                    + ") LIMIT 3; COMMIT; SELECT count(*) FROM t"))
        .containsExactly("3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ENDLESS,
        "same(ON " + ENDLESS + ")",
        "numbered(ON " + ENDLESS + " PARTITION BY range % 7)"
      })
  void aStopEndsTheStatementAndTheSessionGoesOn(String table) {
    var stop = new Stop();
    CompletableFuture.delayedExecutor(400, TimeUnit.MILLISECONDS)
        .execute(() -> stop.request(FurrowException.of("enough")));
    assertThatThrownBy(() -> database.run("SELECT sum(range) FROM " + table, stop))
        .hasMessage("enough");
    assertThat(database.temporaryFiles()).isEmpty();
    assertThat(database.run("SELECT count(*) FROM same(ON range(5))")).containsExactly("5");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "PARTITION BY range"})
  void aStopEndsALoop(String keys) {
    database.run(
        "CREATE PROCEDURE spin(IN t TABLE, OUT o TABLE) AS $$ o = FROM t; DO o = FROM same(ON o); WHILE (true) MAX ITERATIONS 1000000000; $$");
    aStopEndsTheStatementAndTheSessionGoesOn("spin(ON range(5) " + keys + ")");
  }

  @Test
  void aTemporaryFolderThatCannotBeMadeFailsWithItsCause() {
    Options options =
        Options.defaults()
            .withMemory(TestDatabase.TINY_MEMORY)
            .withTemporary(scratch.resolve("missing"));
    assertThatThrownBy(() -> new Engine(options).close())
        .hasMessageContaining("missing: no such file or folder");
  }

  @Test
  void absurdNestingIsRefusedAtAStatedLimit() {
    assertThat(database.run("FROM " + "same(ON ".repeat(32) + "range(1)" + ")".repeat(32)))
        .containsExactly("0");
    assertThat(database.error("FROM " + "same(ON ".repeat(33) + "range(1)" + ")".repeat(33)))
        .contains("limit of 32");
    assertThat(database.error("SELECT " + "(".repeat(100_000) + "1" + ")".repeat(100_000)))
        .contains("limit of 500");
  }
}
