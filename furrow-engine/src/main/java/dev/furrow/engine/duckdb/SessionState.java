package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.furrow.engine.parse.FileNames;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;

/**
 * Tells, by the names in it, whether SQL would do the same on any other connection, or at another
 * time. It errs towards no, which costs only time. All names are in lower case.
 */
public final class SessionState {
  private static final Pattern STATEFUL =
      Pattern.compile(
          "(current_|get_current_|duckdb_|pragma_|pg_|sqlite_|localtime|json_execute|json_serialize).*"
              + "|(getvariable|query|query_table|nextval|currval|setval|txid_current|now|today|age|ago|transaction_timestamp|setseed)\\("
              + "|information_schema|show|describe");
  private static final Pattern STATEMENTS =
      Pattern.compile(
          "insert|update|delete|merge|copy|create|alter|set|call|pragma|prepare|execute|pivot|pivot_wider");
  private static final Pattern VOLATILE =
      Pattern.compile(
          "(random|uuid.*|gen_random_uuid|nextval|currval|setval|query|query_table)\\(|sample|tablesample");

  /** A session's macros. Listing them takes DuckDB tens of milliseconds. */
  public static final class Macros {
    private final Database database;
    private final AtomicLong version;
    private long listed = -1;

    /** The definition of each, by its name with an opening bracket. */
    private Map<String, String> definitions = Map.of();

    public Macros(Database database) {
      this.database = database;
      this.version = database.macroVersion();
    }

    /** To call before and after each statement, as another session may list them in between. */
    public void noteStatement(Tokens statement) {
      if (statement.holdsAny(
              "MACRO", "FUNCTION", "ATTACH", "DATABASE", "COMMIT", "ROLLBACK", "ABORT", "LOAD")
          || statement.get(0).is("END")) {
        version.incrementAndGet();
      }
    }

    private Map<String, String> definitions(Link session) {
      long now = version.get();
      if (listed != now) {
        String query =
            "SELECT lower(function_name) || '(', string_agg(macro_definition, ' ') FROM duckdb_functions() WHERE NOT internal AND function_type LIKE '%macro' GROUP BY 1";
        definitions =
            session.rows(SqlText.of(query)).stream()
                .filter(row -> !Extensions.defines(requireNonNull(row.get(0)).replace("(", "")))
                .collect(
                    toMap(
                        row -> requireNonNull(row.get(0)),
                        row -> requireNonNullElse(row.get(1), "NULL")));
        listed = now;
      }
      return definitions;
    }
  }

  private final Link session;
  private final Macros macros;

  /** Whether another connection might see other rows in any table. */
  private final boolean hasOwnSnapshot;

  private final Map<String, Set<String>> lists = new HashMap<>();

  /** For one statement, before it begins a transaction of its own. */
  public SessionState(Link session, Macros macros) {
    this.session = session;
    this.macros = macros;
    this.hasOwnSnapshot = session.inTransaction() || macros.database.hasManySessions();
  }

  /** Whether only the session's connection gives it the statement's snapshot and random seed. */
  public boolean mattersTo(Set<String> names) {
    return matches(STATEMENTS, names)
        || matches(VOLATILE, names)
        || names.stream().anyMatch(this::isTable)
        || isNeededBy(names);
  }

  /** Whether it needs more than the committed tables, which any connection sees. */
  public boolean isNeededBy(Set<String> names) {
    String own = hasOwnSnapshot ? "true" : "database_name = 'temp'";
    return matches(STATEFUL, names)
        || hidesSql(names)
        || !Collections.disjoint(
            names,
            listed(
                "SELECT table_name FROM duckdb_tables() WHERE %1$s UNION SELECT type_name FROM duckdb_types() WHERE NOT internal AND %1$s UNION SELECT name FROM duckdb_variables()"
                    .formatted(own)));
  }

  /** Whether a process that has none of the database can run it. */
  public boolean isPortable(Set<String> names) {
    return !isNeededBy(names)
        && names.stream().noneMatch(name -> isTable(name) || FileNames.isOnlyHere(name))
        && Collections.disjoint(
            names, listed("SELECT type_name FROM duckdb_types() WHERE NOT internal"));
  }

  /** Whether two runs over the same tables may differ. */
  public boolean isVolatile(Set<String> names) {
    return matches(VOLATILE, names) || hidesSql(names);
  }

  public boolean isTable(String name) {
    return listed("SELECT table_name FROM duckdb_tables()").contains(name)
        && !views().contains(name);
  }

  public boolean isView(String name) {
    return views().contains(name);
  }

  /** What the macros among these names may read, however indirectly. */
  public Set<String> tablesOfMacros(Set<String> names) {
    Map<String, String> definitions = macros.definitions(session);
    Set<String> tables = new HashSet<>();
    Set<String> seen = new HashSet<>();
    for (Deque<String> left = new ArrayDeque<>(names); !left.isEmpty(); ) {
      String name = left.pop();
      if (definitions.containsKey(name) && seen.add(name)) {
        Tokens definition = SqlText.of(definitions.get(name)).tokens();
        definition.tables().joined().stream()
            .map(table -> table.name().toLowerCase(Locale.ROOT))
            .filter(table -> isTable(table) || isView(table))
            .forEach(tables::add);
        left.addAll(definition.names());
      }
    }
    return tables;
  }

  /** Whether any is a view or a macro of the user's. */
  public boolean hidesSql(Set<String> names) {
    // The plan says where a laid-out table's rows come from.
    return !Collections.disjoint(
            names,
            listed(
                "SELECT view_name FROM duckdb_views() WHERE NOT internal AND NOT "
                    + CallViews.IS_TABLE))
        || !Collections.disjoint(names, macros.definitions(session).keySet());
  }

  private Set<String> views() {
    return listed("SELECT view_name FROM duckdb_views() WHERE NOT internal");
  }

  private Set<String> listed(String query) {
    return lists.computeIfAbsent(query, unused -> list(session, query));
  }

  private static Set<String> list(Link link, String query) {
    return link.values(query).stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(toSet());
  }

  private static boolean matches(Pattern pattern, Set<String> names) {
    return names.stream().anyMatch(name -> pattern.matcher(name).matches());
  }
}
