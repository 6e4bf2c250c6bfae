package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static java.util.Objects.requireNonNull;

import dev.furrow.engine.error.Script;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Lexer;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Session;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A session of Furrow's. */
record FurrowRunner(Session session) implements Answerer {
  /** Keeps a session's warnings out of the table. */
  static void warn(String message) {
    System.err.println(message);
  }

  /** The rows of the last statement. */
  @Override
  public List<List<@Nullable String>> run(String sql) {
    List<List<@Nullable String>> last = List.of();
    var lexer = new Lexer(new Script("", sql));
    for (var next = lexer.nextStatement(); next.isPresent(); next = lexer.nextStatement()) {
      try (Rows rows = session.execute(next.get(), new Stop())) {
        last = rows.all();
      }
    }
    return last;
  }

  /** Makes a view of each file. */
  void name(Map<String, Path> files) {
    files.forEach(
        (table, file) -> run("CREATE OR REPLACE VIEW " + table + " AS FROM " + literal(file)));
  }

  String value(String sql) {
    return requireNonNull(run(sql).get(0).get(0));
  }
}
