package dev.furrow.cli;

import dev.furrow.api.Sql;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.session.Session;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * DuckDB's keywords and Furrow's, in upper case.
 *
 * @param reserved those that a name cannot be without quotes
 */
record Vocabulary(Set<String> all, Set<String> reserved) {
  static final List<String> FIRST =
      words(
          "ALTER ATTACH BEGIN CALL CHECKPOINT COMMIT COPY CREATE DELETE DESCRIBE DETACH DROP EXPLAIN"
              + " FROM INSERT INSTALL MERGE PIVOT PRAGMA RESET ROLLBACK SELECT SET SHOW SUMMARIZE"
              + " UNINSTALL UNPIVOT UPDATE USE VALUES WITH");

  /** Those that DuckDB lacks, or does not reserve though they are seldom names. */
  private static final List<String> FAMILIAR =
      words(
          "BUCKETS BY CLUSTERED DETERM DIMENSION ENSURE EXISTS EXPECTED FUNCTION FUNCTIONS IF INDEX"
              + " ITERATIONS MACRO MAXPART MINPART OVER PARTITION PROCEDURE PROCEDURES RECURSIVE"
              + " REPLACE RUNTIMEAPPROX SORTED SORTING TEMP TEMPORARY TRUSTED VIEW WHILE");

  private static List<String> words(String text) {
    return List.of(text.split(" ", -1));
  }

  static Vocabulary of(Session session) {
    Set<String> all = new HashSet<>(FIRST);
    all.addAll(FAMILIAR);
    Set<String> reserved = new HashSet<>();
    for (var row :
        session.inspect(
            "SELECT upper(keyword_name), keyword_category FROM system.main.duckdb_keywords()")) {
      all.add(String.valueOf(row.get(0)));
      if (!"unreserved".equals(row.get(1)) && !"column_name".equals(row.get(1))) {
        reserved.add(String.valueOf(row.get(0)));
      }
    }
    return new Vocabulary(all, reserved);
  }

  /** Not true of the many, such as NAME and YEAR, that are more often columns. */
  boolean standsOut(Token token) {
    return token.kind() == Token.Kind.WORD && standsOut(token.text().toUpperCase(Locale.ROOT));
  }

  boolean standsOut(String upper) {
    return reserved.contains(upper) || FIRST.contains(upper) || FAMILIAR.contains(upper);
  }

  String quoteIfNeeded(String name) {
    return name.matches("[\\p{L}_][\\p{L}\\d_]*")
            && !reserved.contains(name.toUpperCase(Locale.ROOT))
        ? name
        : Sql.identifier(name);
  }
}
