package dev.furrow.jdbc;

import static dev.furrow.jdbc.Jdbc.CLICKS;
import static dev.furrow.jdbc.Jdbc.connect;
import static dev.furrow.jdbc.Jdbc.query;
import static dev.furrow.jdbc.Jdbc.rows;
import static dev.furrow.jdbc.Jdbc.update;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.arrow.memory.RootAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
final class EmbeddingTest {
  private static final String FOUR =
      "SELECT max(session) FROM sessionize(ON (SELECT range % 2 AS k, range AS ts FROM range(10)) PARTITION BY k ORDER BY ts TIMEOUT(1))";

  /** Counts each group's rows, once it has met another run at the gate. */
  static class Size implements TableFunction {
    private final Runnable gate;

    Size() {
      this(() -> {});
    }

    Size(Runnable gate) {
      this.gate = gate;
    }

    @Override
    public Signature signature() {
      return Signature.of("size", "Counts rows").input("input", "Rows");
    }

    @Override
    public Execution plan(Contract contract) {
      Column size = contract.output().add("size", SqlType.BIGINT);
      return Execution.perGroup(
          task ->
              (group, out) -> {
                gate.run();
                long count = 0;
                for (RowCursor rows = group.rows(); rows.next(); ) {
                  count++;
                }
                out.setLong(size, count).emit();
              });
    }
  }

  @Test
  void aRegisteredClassRuns() throws SQLException {
    try (Furrow furrow = Furrow.builder().threads(2).register(Size.class).open();
        Connection connection = furrow.getConnection()) {
      assertThat(query(connection, "FROM size(ON range(5) PARTITION BY range % 2) ORDER BY 1"))
          .containsExactly("2", "3");
    }
  }

  @Test
  void connectionsRunAtTheSameTime() throws Exception {
    var together = new Phaser(4);
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try (Furrow furrow =
        Furrow.builder()
            .memory("256MB")
            .register(new Size(together::arriveAndAwaitAdvance))
            .open()) {
      Callable<List<String>> count =
          () -> {
            try (Connection connection = furrow.getConnection()) {
              return query(
                  connection,
                  "FROM size(ON range(2000000) PARTITION BY range < 0 ORDER BY -range)");
            }
          };
      for (Future<List<String>> result : threads.invokeAll(Collections.nCopies(4, count))) {
        assertThat(result.get()).containsExactly("2000000");
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void everyRunOfABodySeesTheStatementsSnapshot() throws Exception {
    AtomicReference<Connection> writer = new AtomicReference<>();
    Runnable write =
        () -> {
          try {
            update(writer.get(), "INSERT INTO t VALUES (1)");
          } catch (SQLException e) {
            throw new IllegalStateException(e);
          }
        };
    try (Furrow furrow = Furrow.builder().register(new Size(write)).open();
        Connection reader = furrow.getConnection();
        Connection other = furrow.getConnection()) {
      writer.set(other);
      update(
          reader,
          "CREATE TABLE t AS SELECT 1 AS x; CREATE PROCEDURE p(IN a TABLE, OUT o TABLE) LANGUAGE SQL AS $$ o = SELECT count(*) FROM t, a; $$");
      assertThat(
              query(
                  reader, "FROM p(ON size(ON range(3) PARTITION BY range > 0) PARTITION BY size)"))
          .containsExactly("1", "1");
    }
  }

  @Test
  void connectionsShareAFolderAndItKeepsTheirTables(@TempDir Path scratch) throws Exception {
    String url = "jdbc:furrow:" + scratch.resolve("db");
    try (Connection one = DriverManager.getConnection(url + ";threads=3;memory=1GB");
        Connection other = DriverManager.getConnection(url + "/../db", "user", "password")) {
      update(one, CLICKS);
      assertThat(query(other, "SELECT count(*), current_setting('threads') FROM clicks"))
          .containsExactly("100 3");
      assertThatThrownBy(() -> DriverManager.getConnection(url + ";memory=2GB"))
          .hasMessageContaining("open already");
      other.setAutoCommit(false);
      update(other, "DELETE FROM clicks");
    }
    try (Connection again = DriverManager.getConnection(url)) {
      assertThat(query(again, "SELECT count(*) FROM clicks")).containsExactly("100");
    }
    assertThatThrownBy(() -> DriverManager.getConnection(url + ";thread=2"))
        .hasMessageContaining("not thread");
    assertThatThrownBy(() -> DriverManager.getConnection(url + ";memory=2"))
        .hasMessageContaining("at least 128MB");
  }

  @Test
  void privateDatabasesShareTheirBudget() throws SQLException {
    String limit = "SELECT current_setting('memory_limit')";
    try (Connection one = DriverManager.getConnection("jdbc:furrow:;memory=4GiB")) {
      update(one, CLICKS);
      try (Connection other = DriverManager.getConnection("jdbc:furrow:;memory=4GiB")) {
        assertThat(query(other, "SHOW TABLES")).isEmpty();
        assertThat(query(one, limit)).isEqualTo(query(other, limit)).containsExactly("1.5 GiB");
      }
      assertThat(query(one, limit)).containsExactly("3.0 GiB");
    }
  }

  @Test
  void lockedDatabaseHindersNoOtherOfItsBudget() throws SQLException {
    String url = "jdbc:furrow:;memory=6GiB";
    String limit = "SELECT current_setting('memory_limit')";
    try (Connection locked = DriverManager.getConnection(url);
        Connection other = DriverManager.getConnection(url)) {
      update(locked, "SET lock_configuration = true");
      assertThat(query(other, FOUR)).containsExactly("4");
      try (Connection third = DriverManager.getConnection(url)) {
        assertThat(query(third, limit)).isEqualTo(query(other, limit)).containsExactly("1.5 GiB");
      }
      assertThat(query(locked, limit)).isEqualTo(query(other, limit)).containsExactly("2.2 GiB");
      assertThat(query(locked, FOUR)).containsExactly("4");
      assertThatThrownBy(() -> query(locked, "SELECT 1,\n  nothing_here"))
          .hasMessageContaining("line 2, column 3");
    }
  }

  @Test
  void invalidatedDatabaseHindersNoOtherOfItsBudget(@TempDir Path folder) throws SQLException {
    try (Connection other = DriverManager.getConnection("jdbc:furrow:;memory=6GiB");
        Connection broken = DriverManager.getConnection("jdbc:furrow:" + folder + ";memory=6GiB")) {
      update(broken, CLICKS + "; SET debug_checkpoint_abort = 'before_header'");
      assertThatThrownBy(() -> update(broken, "CHECKPOINT")).hasMessageContaining("abort");
      assertThatThrownBy(() -> query(broken, "FROM clicks")).hasMessageContaining("invalidated");
      assertThat(query(other, FOUR)).containsExactly("4");
    }
  }

  @Test
  void arrowGoesOutAndIn() throws Exception {
    String rows =
        "SELECT range AS n, range % 2 = 0 AS even, [range::VARCHAR, NULL] AS texts, {'d': 1.5, 'h': [range::HUGEINT]} AS parts, sum(range) OVER () AS total, to_timestamp(range) AS moment FROM range(50000)";
    try (var allocator = new RootAllocator();
        Furrow furrow = Furrow.builder().open();
        FurrowConnection from = furrow.getConnection();
        FurrowConnection to = furrow.getConnection()) {
      try (ArrowReader reader = from.queryArrow(allocator, rows)) {
        assertThat(reader.getVectorSchemaRoot().getSchema().toString())
            .contains("n: Int(64, true), even: Bool, texts: List");
        to.loadArrow("my \"rows\"", reader);
      }
      assertThat(
              query(
                  to, "SELECT count(*) FROM (" + rows + " INTERSECT ALL FROM \"my \"\"rows\"\"\")"))
          .containsExactly("50000");
      String call =
          "SELECT session FROM sessionize(ON \"my \"\"rows\"\"\" PARTITION BY even TIMECOLUMN(n) TIMEOUT(?)) ORDER BY n DESC";
      try (ArrowReader reader = to.queryArrow(allocator, call, 1)) {
        long read = 0;
        while (reader.loadNextBatch()) {
          var sessions = (BigIntVector) reader.getVectorSchemaRoot().getVector("session");
          assertThat(sessions.get(0)).isEqualTo((49_999 - read) / 2);
          read += sessions.getValueCount();
          assertThat(query(to, "SELECT 1")).containsExactly("1");
        }
        assertThat(read).isEqualTo(50_000);
      }
    }
  }

  @Test
  void aReaderThatFailsLeavesNoTable() throws Exception {
    try (var allocator = new RootAllocator();
        FurrowConnection from = connect().unwrap(FurrowConnection.class);
        FurrowConnection to = connect().unwrap(FurrowConnection.class);
        ArrowReader reader =
            from.queryArrow(
                allocator,
                "SELECT if(range < 3000000, range, error('late')) FROM range(4000000)")) {
      assertThatThrownBy(() -> to.loadArrow("t", reader)).hasMessageContaining("late");
      assertThat(query(to, "SHOW TABLES")).isEmpty();
    }
  }
}
