package dev.furrow.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.furrow.engine.error.Stop;
import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class StoredDatabaseTest {
  @TempDir Path scratch;

  private List<String> run(String folder, String sql) {
    try (var database =
        new TestDatabase(Options.defaults().withDatabase(scratch.resolve(folder)))) {
      return database.run(sql);
    }
  }

  @Test
  void viewsWithCallsSurviveReopeningAndMoving() throws IOException {
    run(
        "db",
        "CREATE TABLE t AS SELECT 'a b' AS text; CREATE VIEW words AS FROM tokenizer(ON t); CREATE VIEW plain AS SELECT upper(token) FROM words");
    Files.move(scratch.resolve("db"), scratch.resolve("moved"));
    assertThat(run("moved", "INSERT INTO t VALUES ('c'); FROM plain ORDER BY 1"))
        .containsExactly("A", "B", "C");
  }

  /** Format 1 keeps a view with a call as exactly this text. */
  @Test
  void aViewOfFormatOneIsRead() {
    run(
        "db",
        """
        CREATE VIEW words AS SELECT * FROM query(furrow_view(CAST(current_connection_id() AS VARCHAR),
          '0b1f6a5e-3c1d-4e55-9d57-6f1f3d0c2a11', 'FROM tokenizer(ON (SELECT ''a b''))',
          'SELECT CAST(p0_1 AS VARCHAR) AS "token" FROM furrow_probe(0, 1)'))""");
    assertThat(run("db", "FROM words ORDER BY 1")).containsExactly("a", "b");
    assertThat(scratch.resolve("db/furrow-format")).hasContent("1");
  }

  /** Format 1 keeps a procedure as exactly this macro. */
  @Test
  void proceduresSurviveReopening() {
    run(
        "db",
        """
        CREATE MACRO "furrow procedure old"() AS 'old(IN t TABLE, OUT o TABLE) AS $$ o = SELECT count(*) FROM t $$';
        CREATE PROCEDURE fresh(IN t TABLE, OUT o TABLE) AS $$ o = FROM old(ON t) $$;
        CREATE TEMP PROCEDURE passing(IN t TABLE, OUT o TABLE) AS $$ o = FROM t $$""");
    assertThat(run("db", "FROM fresh(ON range(4))")).containsExactly("4");
    assertThat(run("db", "SHOW PROCEDURES")).hasSize(2);
  }

  @Test
  void aNewerFormatIsRefusedUntouched() throws IOException {
    Files.writeString(scratch.resolve("furrow-format"), "99\n");
    assertThatThrownBy(() -> new Engine(Options.defaults().withDatabase(scratch)).close())
        .hasMessageContaining("has format 99");
    assertThat(scratch.toFile().list()).containsExactly("furrow-format");
  }

  @Test
  void anotherSessionSeesOnlyWhatIsCommitted() {
    try (var database = new TestDatabase();
        Session other = database.connect()) {
      String count = "SELECT count(*) FROM tokenizer(ON t)";
      database.run("CREATE TABLE t AS SELECT 'a' AS text; BEGIN; INSERT INTO t VALUES ('b c')");
      assertThat(TestDatabase.run(other, count, Stop::new)).containsExactly("1");
      assertThat(database.run(count + "; COMMIT")).containsExactly("3");
      assertThat(TestDatabase.run(other, count, Stop::new)).containsExactly("3");
    }
  }
}
