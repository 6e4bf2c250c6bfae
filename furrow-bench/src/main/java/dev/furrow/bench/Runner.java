package dev.furrow.bench;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Does a piece of work and gives its rows. */
@FunctionalInterface
interface Runner {
  List<List<@Nullable String>> run() throws SQLException, IOException;
}
