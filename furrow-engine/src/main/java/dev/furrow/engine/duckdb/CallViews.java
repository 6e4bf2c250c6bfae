package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.parse.SqlText;
import java.io.Serializable;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBLogicalType;
import org.jspecify.annotations.Nullable;

/**
 * Views that hold calls, and laid-out tables. Each is a real DuckDB view, so that names,
 * transactions and storage are DuckDB's, and its body asks Furrow for the query to use whenever
 * DuckDB binds it.
 */
public final class CallViews {
  /**
   * A view's query as the user wrote it.
   *
   * @param id tells it from views of the same text elsewhere, and survives renaming
   */
  public record View(String id, String query) implements Serializable {
    /** If so, the query is the table's description. */
    public boolean isTable() {
      return id.isEmpty();
    }
  }

  /** What stands for a laid-out table, given its description, where no plan of Furrow's says. */
  public interface Tables {
    /** A query with its columns, which reads no file. */
    String standIn(String description);

    /** A query with its rows, which runs on any connection. */
    String rows(String description);

    /** Throws if one of its files is missing or damaged. */
    void verify(String description);
  }

  /** One session's dealings with such views. */
  public final class Binding implements AutoCloseable {
    private final String connection;
    private final Set<View> met = new LinkedHashSet<>();
    private Map<View, String> queries = Map.of();

    private boolean visiting;

    private Binding(String connection) {
      this.connection = connection;
    }

    /** Until the result is closed, this reads the files that the session's views name. */
    public Resources serve(UnaryOperator<String> reader) {
      return files.serve(connection, reader);
    }

    /** Sets what each view stands for from now on, and forgets the views met so far. */
    public synchronized void use(Map<View, String> queries) {
      this.queries = queries;
      met.clear();
    }

    /** The views that DuckDB has bound since, and for which it had no query. */
    private synchronized List<View> met() {
      return List.copyOf(met);
    }

    /** Gives the views that some binding meets. It reads none of a table's files. */
    public List<View> meet(Map<View, String> known, Runnable binding) {
      use(known);
      setVisiting(true);
      try {
        binding.run();
      } finally {
        setVisiting(false);
      }
      return met();
    }

    private synchronized void setVisiting(boolean now) {
      visiting = now;
    }

    private synchronized String resolve(View view, Supplier<String> otherwise) {
      String query = queries.get(view);
      if (query != null) {
        return query;
      }
      met.add(view);
      return view.isTable() && visiting
          ? requireNonNull(tables).standIn(view.query())
          : otherwise.get();
    }

    @Override
    public void close() {
      sessions.remove(connection);
    }
  }

  private final Map<String, Binding> sessions = new ConcurrentHashMap<>();
  private final StoredFileReads files = new StoredFileReads();
  private volatile boolean mayExist;
  private volatile boolean tablesMayExist;
  private volatile @Nullable Tables tables;

  public void serve(Tables laidOut) {
    tables = laidOut;
  }

  /**
   * The body to store for a laid-out table. As with {@link #body}, its meaning must never change.
   */
  public static String bodyOfTable(String description) {
    return "SELECT * FROM query(furrow_table(CAST(current_connection_id() AS VARCHAR), %s))"
        .formatted(Sql.string(description));
  }

  /** True of a row of duckdb_views() that is a laid-out table. */
  public static final String IS_TABLE =
      "contains(sql, 'furrow_table(CAST(current_connection_id()')";

  /** A test that is made once, before any row is read. */
  public static String verified(String description) {
    return "(SELECT furrow_verify_table(%s)) = ''".formatted(Sql.string(description));
  }

  public boolean tablesMayExist() {
    return tablesMayExist;
  }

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
    return mayExist || tablesMayExist;
  }

  /** To call when a database file has been opened or attached. */
  void lookForStored(Link link) {
    if (!link.values("SELECT 1 FROM duckdb_views() WHERE contains(sql, 'furrow_view(')")
        .isEmpty()) {
      mayExist = true;
    }
    if (!link.values("SELECT 1 FROM duckdb_views() WHERE " + IS_TABLE).isEmpty()) {
      tablesMayExist = true;
    }
  }

  void register(DuckDBConnection connection) throws SQLException {
    files.register(connection);
    register(
        connection,
        "furrow_view",
        false,
        arguments -> {
          mayExist = true;
          return resolve(
              arguments[0],
              new View((String) arguments[1], (String) arguments[2]),
              () -> (String) arguments[3]);
        });
    register(
        connection,
        "furrow_table",
        false,
        arguments -> {
          tablesMayExist = true;
          return resolve(
              arguments[0],
              new View("", (String) arguments[1]),
              () -> requireNonNull(tables).rows((String) arguments[1]));
        });
    register(
        connection,
        "furrow_verify_table",
        true,
        arguments -> {
          requireNonNull(tables).verify((String) arguments[0]);
          return "";
        });
  }

  static void register(
      DuckDBConnection connection, String name, boolean late, Function<Object[], String> function)
      throws SQLException {
    try (var text = DuckDBLogicalType.of(DuckDBColumnType.VARCHAR);
        var builder = DuckDBFunctions.scalarFunction()) {
      builder
          .withName(name)
          .withVarArgs(text)
          .withReturnType(String.class)
          .withVarArgsFunction(function);
      (late ? builder.withVolatile() : builder).register(connection);
    }
  }

  private String resolve(Object connection, View view, Supplier<String> otherwise) {
    Binding session = sessions.get((String) connection);
    return session == null ? otherwise.get() : session.resolve(view, otherwise);
  }
}
