package dev.furrow.bench;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.error.Script;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.parse.Lexer;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Session;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A session of Furrow's. */
record FurrowRunner(Session session) {
  /** The rows of the last statement. */
  List<List<@Nullable String>> run(String sql) {
    List<List<@Nullable String>> last = List.of();
    var lexer = new Lexer(new Script("", sql));
    for (var next = lexer.nextStatement(); next.isPresent(); next = lexer.nextStatement()) {
      try (Rows rows = session.execute(next.get(), new Stop())) {
        last = rows.all();
      }
    }
    return last;
  }

  String value(String sql) {
    return requireNonNull(run(sql).get(0).get(0));
  }
}
