package dev.furrow.engine.duckdb;

import static java.util.stream.Collectors.toSet;

import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells, by the names in it, whether SQL would do the same on any other connection. */
public final class SessionState {
  private static final Pattern STATEFUL =
      Pattern.compile(
          "(current_|get_current_|duckdb_|pragma_|pg_|sqlite_|localtime|json_execute|json_serialize).*"
              + "|(getvariable|query|query_table|nextval|currval|txid_current|now|today|age|ago"
              + "|transaction_timestamp|random|setseed|uuid.*|gen_random_uuid)\\("
              + "|information_schema|sample|tablesample|show|describe|insert|update|delete|merge"
              + "|copy|create|alter|set|call|pragma|prepare|execute|pivot|pivot_wider");

  private static final String OWN_NAMES =
      """
      SELECT table_name FROM duckdb_tables()
      UNION SELECT view_name FROM duckdb_views() WHERE NOT internal
      UNION SELECT type_name FROM duckdb_types() WHERE NOT internal
      UNION SELECT function_name FROM duckdb_functions() WHERE NOT internal AND function_type LIKE '%macro'
      UNION SELECT name FROM duckdb_variables()""";

  private final Link session;
  private @Nullable Set<String> ownNames;

  public SessionState(Link session) {
    this.session = session;
  }

  /** Errs towards true, which costs only time. The names are in lower case. */
  public boolean mattersTo(Set<String> names) {
    if (names.stream().anyMatch(name -> STATEFUL.matcher(name).matches())) {
      return true;
    }
    if (ownNames == null) {
      ownNames =
          session.values(OWN_NAMES).stream()
              .map(name -> name.toLowerCase(Locale.ROOT))
              .collect(toSet());
    }
    return !Collections.disjoint(ownNames, names);
  }
}
