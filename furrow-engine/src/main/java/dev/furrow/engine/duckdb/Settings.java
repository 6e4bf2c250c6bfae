package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Sql;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A session's settings at one moment. */
public final class Settings {
  /** What the layout of exported batches rests on. */
  private static final Map<String, String> FIXED =
      Map.of(
          "arrow_large_buffer_size", "false",
          "arrow_lossless_conversion", "true",
          "arrow_output_version", "1.0",
          "jdbc_stream_results", "true");

  private static final Set<String> NAMING_SCHEMAS = Set.of("search_path", "schema");

  private final Database database;
  private final Map<String, String> values;
  private @Nullable Map<String, String> ofNewLinks;

  public Settings(Database database, Link session) {
    this.database = database;
    this.values = read(session);
    FIXED.forEach(
        (name, value) -> {
          if (!value.equals(values.get(name))) {
            throw FurrowException.of("calls need the setting %s = %s".formatted(name, value));
          }
        });
  }

  public int threads() {
    return Integer.parseInt(get("threads"));
  }

  /** Whether a filter or a projection leaves its rows in order. */
  public boolean keepsOrder() {
    return get("preserve_insertion_order").equals("true");
  }

  public Comparables comparables() {
    return new Comparables(get("default_collation"));
  }

  public boolean descendingByDefault() {
    return get("default_order").startsWith("DESC");
  }

  public boolean nullsFirstByDefault(boolean descending) {
    // The two longer values end in _ON_ASC_FIRST_ON_DESC or _ON_ASC_LAST_ON_DESC.
    String order = get("default_null_order");
    return (descending && order.endsWith("_ON_DESC"))
        ? order.endsWith("FIRST_ON_DESC")
        : order.startsWith("NULLS_FIRST");
  }

  /** A new connection with these settings. */
  public Link connect() {
    Link link = database.connect();
    try {
      Map<String, String> defaults = defaults(link);
      values.forEach(
          (name, value) -> {
            if (!value.equals(defaults.get(name)) && !name.contains("profil")) {
              copy(link, name, value);
            }
          });
      return link;
    } catch (RuntimeException e) {
      link.close();
      throw e;
    }
  }

  private static void copy(Link link, String name, String value) {
    try {
      link.execute("SET SESSION " + Sql.identifier(name) + " = " + Sql.string(value));
    } catch (FurrowException e) {
      // The schema may exist only in the session's transaction.
      if (!NAMING_SCHEMAS.contains(name)) {
        throw e;
      }
    }
  }

  private synchronized Map<String, String> defaults(Link fresh) {
    if (ofNewLinks == null) {
      ofNewLinks = read(fresh);
    }
    return ofNewLinks;
  }

  private String get(String name) {
    return values.getOrDefault(name, "");
  }

  private static Map<String, String> read(Link link) {
    Map<String, String> values = new HashMap<>();
    String query =
        "SELECT name, value FROM duckdb_settings() WHERE value IS NOT NULL AND name NOT LIKE '%memory%'";
    for (var row : link.rows(SqlText.of(query))) {
      values.put(requireNonNull(row.get(0)), requireNonNull(row.get(1)));
    }
    return values;
  }
}
