package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Has DuckDB optimize a query and print its plan as SQL. */
public final class Exports {
  /**
   * These optimizers suit one machine, but read a table twice or hide its keys; and the cache could
   * keep a hole of a mirrored file. Both belong to the whole instance, so a cluster's engines start
   * with them.
   */
  public static final Map<String, String> SETTINGS =
      Map.of(
          Database.DISABLED_OPTIMIZERS,
          String.join(
              ",",
              "late_materialization",
              "distinct_aggregate_rewrite",
              "grouping_sets",
              "partial_aggregate_pushdown",
              "in_clause",
              "common_subplan",
              "window_self_join",
              "top_n_window_elimination",
              "compressed_materialization",
              "type_pushdown",
              "scalar_fn_pushdown",
              "projection_pullup",
              "projection_placement"),
          "enable_external_file_cache",
          "false");

  private static final Set<String> AGGREGATES = ConcurrentHashMap.newKeySet();

  private static final Set<String> KNOWN = new HashSet<>();

  /**
   * An aggregate in two steps.
   *
   * @param state gives its state as a plain value
   * @param merge gives its result from the states in a hole
   */
  public record Split(String state, SqlText merge) {}

  private Exports() {}

  private static String sql(Link link, String query) {
    // It prints a NUL in a constant as it is, which would end the statement.
    return requireNonNull(link.rows(SqlText.of("EXPLAIN (SQL) ", query)).get(0).get(1))
        .replace("\0", "' || chr(0) || '");
  }

  /**
   * Whether it has failed on a query that may well be right. Such an error aborts the transaction.
   */
  public static boolean isUnprintable(FurrowException error) {
    return error.reason().startsWith("Not implemented Error");
  }

  /** The same on an instance that has not started with these settings. */
  public static String sql(Database database, Link link, String query) {
    return database.with(
        Database.DISABLED_OPTIMIZERS,
        requireNonNull(SETTINGS.get(Database.DISABLED_OPTIMIZERS)),
        () -> sql(link, query));
  }

  /**
   * Listing functions takes tens of milliseconds, so it is done again only for a name that is new.
   */
  public static synchronized Set<String> aggregates(Link link, Set<String> names) {
    if (!KNOWN.containsAll(names)) {
      AGGREGATES.addAll(
          link.values(
              "SELECT DISTINCT function_name FROM duckdb_functions() WHERE function_type = 'aggregate'"));
      KNOWN.addAll(names);
    }
    return AGGREGATES;
  }

  /** A NULL that is united with a state shows the state's type, and how to make one again. */
  public static Split split(Link link, String call, String table) {
    String plan =
        sql(link, "SELECT NULL UNION ALL SELECT %s EXPORT_STATE FROM (%s)".formatted(call, table));
    List<String> arguments = SqlText.of(plan).tokens().argumentsOf("to_aggregate_state");
    String type = arguments.get(0).substring(arguments.get(0).indexOf("NULL") + "NULL".length());
    return new Split(
        "CAST(" + call + " EXPORT_STATE " + type,
        SqlText.of(
            "finalize(combine_aggr(to_aggregate_state(",
            SqlText.hole(0),
            ", ",
            String.join(", ", arguments.subList(1, arguments.size())),
            ")))"));
  }
}
