package dev.furrow.engine.bind;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Relation;
import java.io.File;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Makes relations of the tables and files that a query joins to a call or a variable, so that the
 * optimizer can broadcast or partition them. A CTE of the same name then takes each one's place.
 */
record JoinedTables(Binder binder, Environment environment) {
  /** Columns that a table has only when it is read directly. */
  private static final String[] HIDDEN_COLUMNS = {
    "rowid", "filename", "file_row_number", "file_index"
  };

  void lift(Tokens query, Map<String, Relation> named) {
    if (!environment.switches().optimize() || query.holdsAny(HIDDEN_COLUMNS)) {
      return;
    }
    Set<String> ctes = query.cteNames();
    for (Token table : query.joinedTables()) {
      String name = table.name().toLowerCase(Locale.ROOT);
      boolean isFile = table.kind() == Token.Kind.STRING && new File(table.name()).isFile();
      boolean qualified =
          IntStream.range(0, query.size())
              .anyMatch(
                  at ->
                      query.get(at).is(".")
                          && query.get(at + 1).name().equalsIgnoreCase(name)
                          && query.get(at + 2).is("."));
      if (!named.containsKey(name)
          && !ctes.contains(name)
          && !qualified
          && query.countTable(name) == 1
          && (isFile || environment.state().isTable(name))) {
        lift(table, isFile).ifPresent(relation -> named.put(name, relation));
      }
    }
  }

  private Optional<Relation> lift(Token table, boolean isFile) {
    var from = new From(SqlText.EMPTY, binder.plain(SqlText.of(table.text())), Optional.empty(), 0);
    try {
      return Optional.of(
          binder.relation(
              table.name(), isFile ? binder.scope().kind() : Relation.Kind.TABLE, from));
    } catch (FurrowException unreadable) {
      // Binding the query itself reports it, at its place.
      return Optional.empty();
    }
  }
}
