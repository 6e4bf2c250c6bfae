package dev.furrow.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** DuckDB's bare scan: the least that reading some columns can cost. */
final class Floor {
  private Floor() {}

  /** Scans the columns of each query in turn. */
  static Runner of(Answerer duckDb, List<String> queries) throws SQLException, IOException {
    List<String> scans = new ArrayList<>();
    for (String query : queries) {
      scans.add(scan(duckDb, query));
    }
    return () -> {
      for (String scan : scans) {
        duckDb.run(scan);
      }
      return List.of();
    };
  }

  /** Folds each of a query's columns in a way that a file's statistics cannot answer. */
  static String scan(Answerer duckDb, String query) throws SQLException, IOException {
    return duckDb.run("SELECT column_name, column_type FROM (DESCRIBE " + query + ")").stream()
        .map(column -> fold(requireNonNull(column.get(1))).replace("$", '"' + column.get(0) + '"'))
        .collect(Collectors.joining(", ", "SELECT ", " FROM (" + query + ")"));
  }

  private static String fold(String type) {
    return switch (type.replaceFirst("\\(.*", "")) {
      case "INTEGER", "BIGINT" -> "bit_xor($)";
      case "DECIMAL", "DOUBLE" -> "sum($)";
      case "VARCHAR" -> "sum(strlen($))";
      default -> "bit_xor(hash($))";
    };
  }
}
