package dev.furrow.cli;

import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.files.HomeFolder;
import dev.furrow.engine.session.Session;
import dev.furrow.engine.session.TransactionState;
import java.io.File;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a session can name, asked for when completion first needs it. An error may abort a
 * transaction, so within one it asks only what cannot fail, and within a failed one nothing.
 */
final class Names {
  record Column(String database, String schema, String table, String name) {}

  private final Session session;
  private final Vocabulary keywords;
  private final Map<String, List<List<String>>> answers = new HashMap<>();
  private final Set<String> fresh = new HashSet<>();
  private TransactionState state = TransactionState.NONE;

  Names(Session session) {
    this.session = session;
    this.keywords = Vocabulary.of(session);
  }

  void mayHaveChanged(TransactionState now) {
    state = now;
    fresh.clear();
  }

  Vocabulary keywords() {
    return keywords;
  }

  List<Column> columns() {
    return ask(
            "SELECT database_name, schema_name, table_name, column_name"
                + " FROM system.main.duckdb_columns() WHERE NOT internal")
        .stream()
        .map(row -> new Column(row.get(0), row.get(1), row.get(2), row.get(3)))
        .toList();
  }

  /** Empty unless it is a plain file, as reading a pipe would use it up. */
  List<String> columnsOfFile(String path) {
    return state == TransactionState.NONE && new File(HomeFolder.expand(path)).isFile()
        ? firstColumn("DESCRIBE FROM " + Sql.string(path))
        : List.of();
  }

  /** DuckDB's own, and macros: those that give tables, or the others. */
  List<String> sqlFunctions(boolean tables) {
    return ask(
            "SELECT DISTINCT function_name, function_type LIKE 'table%'"
                + " FROM system.main.duckdb_functions() WHERE function_type <> 'pragma'"
                + " AND regexp_full_match(function_name, '[\\pL][\\pL\\d_]*')"
                + " AND NOT starts_with(function_name, 'furrow_')")
        .stream()
        .filter(row -> Boolean.parseBoolean(row.get(1)) == tables)
        .map(row -> row.get(0))
        .toList();
  }

  /** Those that are called with ON. */
  List<String> tableFunctions() {
    return firstColumn("SHOW FUNCTIONS");
  }

  /** Of a numbered clause, the first two. */
  List<String> clauses(String function) {
    return tableFunctions().stream()
        .filter(function::equalsIgnoreCase)
        .flatMap(name -> ask("DESCRIBE FUNCTION " + Sql.identifier(name)).stream())
        .filter(row -> row.get(0).endsWith("clause"))
        .flatMap(row -> Arrays.stream(row.get(1).replace(", ...", "").split(", ", -1)))
        .toList();
  }

  private List<String> firstColumn(String query) {
    return ask(query).stream().map(row -> row.get(0)).toList();
  }

  private List<List<String>> ask(String query) {
    if (state != TransactionState.FAILED && fresh.add(query)) {
      try {
        answers.put(
            query,
            session.inspect(query).stream()
                .map(row -> row.stream().map(String::valueOf).toList())
                .toList());
      } catch (FurrowException unreadable) {
        answers.remove(query);
      }
    }
    return answers.getOrDefault(query, List.of());
  }
}
