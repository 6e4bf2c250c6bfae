package dev.furrow.bench;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A database or a process that answers a request, most often SQL, with rows of text. */
@FunctionalInterface
interface Answerer {
  List<List<@Nullable String>> run(String request) throws SQLException, IOException;

  default Runner asked(String request) {
    return () -> run(request);
  }
}
