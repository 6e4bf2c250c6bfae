package dev.furrow.api;

/** Quotes names and values, so that they stay data inside SQL. */
public final class Sql {
  private Sql() {}

  /** The name of a column, table or function. */
  public static String identifier(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** A text constant. */
  public static String string(String value) {
    String quoted = "'" + value.replace("'", "''") + "'";
    // A NUL would end the statement.
    return value.indexOf(0) < 0 ? quoted : "(" + quoted.replace("\0", "' || chr(0) || '") + ")";
  }
}
