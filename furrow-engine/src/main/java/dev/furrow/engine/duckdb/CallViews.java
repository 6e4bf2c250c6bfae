package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.io.Serializable;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBLogicalType;
import org.jspecify.annotations.Nullable;

/**
 * Views that hold calls. Each is a real DuckDB view, so that names, transactions and storage are
 * DuckDB's, and its body asks Furrow for the query to use whenever DuckDB binds it.
 */
public final class CallViews {
  /**
   * A view's query as the user wrote it.
   *
   * @param id tells it from views of the same text elsewhere, and survives renaming
   */
  public record View(String id, String query) implements Serializable {}

  /** One session's dealings with such views. */
  public final class Binding implements AutoCloseable {
    private final String connection;
    private final Set<View> met = new LinkedHashSet<>();
    private Map<View, String> queries = Map.of();

    private Binding(String connection) {
      this.connection = connection;
    }

    /** Sets what each view stands for from now on, and forgets the views met so far. */
    public synchronized void use(Map<View, String> queries) {
      this.queries = queries;
      met.clear();
    }

    /** The views that DuckDB has bound since, and for which it had no query. */
    public synchronized List<View> met() {
      return List.copyOf(met);
    }

    private synchronized String resolve(View view, String standIn) {
      String query = queries.get(view);
      if (query == null) {
        met.add(view);
      }
      return requireNonNullElse(query, standIn);
    }

    @Override
    public void close() {
      sessions.remove(connection);
    }
  }

  private final Map<String, Binding> sessions = new ConcurrentHashMap<>();
  private volatile boolean mayExist;

  /** The body to store. Stored databases hold this text, so its meaning must never change. */
  public static String body(View view, List<Field> fields) {
    return "SELECT * FROM query(furrow_view(CAST(current_connection_id() AS VARCHAR), %s, %s, %s))"
        .formatted(
            Sql.string(view.id()), Sql.string(view.query()), Sql.string(Probes.table(0, fields)));
  }

  public Binding bindingFor(Link session) {
    String connection = session.value("SELECT current_connection_id()");
    var binding = new Binding(connection);
    sessions.put(connection, binding);
    return binding;
  }

  /** The schema in which a view's names are looked up first; empty for a temporary view. */
  public static String schemaOf(Link link, View view) {
    var homes =
        link.rows(
            SqlText.of(
                "SELECT database_name, schema_name FROM duckdb_views() WHERE contains(sql, ",
                Sql.string(view.id()),
                ")"));
    if (homes.size() != 1) {
      throw FurrowException.of(
          "a view that holds a call stands in two attached databases; detach the copy");
    }
    List<@Nullable String> home = homes.get(0);
    return "temp".equals(home.get(0))
        ? ""
        : Sql.identifier(requireNonNull(home.get(0)))
            + "."
            + Sql.identifier(requireNonNull(home.get(1)));
  }

  /** Has DuckDB bind a statement, and so meet its views. A failure harms no transaction. */
  public static void visit(Link link, SqlText statement) {
    link.execute("SELECT json_serialize_plan(" + Sql.string(statement.toString()) + ") IS NULL");
  }

  /** Meets the views that have one of these names, for a statement that must not be bound twice. */
  public static void visitNamed(Link link, Set<String> names) {
    String views =
        "SELECT database_name, schema_name, view_name FROM duckdb_views() WHERE NOT internal";
    for (var view : link.rows(SqlText.of(views))) {
      if (names.contains(requireNonNull(view.get(2)).toLowerCase(Locale.ROOT))) {
        visit(
            link,
            SqlText.of(
                view.stream()
                    .map(part -> Sql.identifier(requireNonNull(part)))
                    .collect(joining(".", "FROM ", ""))));
      }
    }
  }

  /** While this is false, no statement needs to be searched for such views. */
  public boolean mayExist() {
    return mayExist;
  }

  /** To call when a database file has been opened or attached. */
  public void lookForStored(Link link) {
    if (!link.values("SELECT 1 FROM duckdb_views() WHERE contains(sql, 'furrow_view(')")
        .isEmpty()) {
      mayExist = true;
    }
  }

  void register(DuckDBConnection connection) throws SQLException {
    try (var text = DuckDBLogicalType.of(DuckDBColumnType.VARCHAR);
        var builder = DuckDBFunctions.scalarFunction()) {
      builder
          .withName("furrow_view")
          .withVarArgs(text)
          .withReturnType(String.class)
          .withVarArgsFunction(this::resolve)
          .register(connection);
    }
  }

  private String resolve(Object[] arguments) {
    mayExist = true;
    Binding session = sessions.get((String) arguments[0]);
    var view = new View((String) arguments[1], (String) arguments[2]);
    String standIn = (String) arguments[3];
    return session == null ? standIn : session.resolve(view, standIn);
  }
}
