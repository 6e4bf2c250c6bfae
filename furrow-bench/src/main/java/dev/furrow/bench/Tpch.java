package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.furrow.api.Sql;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** TPC-H's tables as Parquet files, and its queries, from Trino's generator. */
final class Tpch {
  static final int QUERIES = 22;

  private static final double CLICKS_FOR_A_SCALE_FACTOR = 1e7;

  private Tpch() {}

  static double scale(long clicks) {
    return Math.max(0.01, (double) clicks / CLICKS_FOR_A_SCALE_FACTOR);
  }

  /** By the tables' names. Writes those that the folder lacks. */
  static Map<String, Path> files(DuckDbPeer duckDb, long clicks, Path folder)
      throws SQLException, IOException {
    double scale = scale(clicks);
    Map<String, Path> files = new TreeMap<>();
    for (TpchTable<?> table : TpchTable.getTables()) {
      Path file = folder.resolve("tpch-%s-%s.parquet".formatted(table.getTableName(), scale));
      files.put(
          table.getTableName(), Files.exists(file) ? file : write(table, scale, duckDb, file));
    }
    return files;
  }

  private static Path write(TpchTable<?> table, double scale, DuckDbPeer duckDb, Path file)
      throws SQLException, IOException {
    Path lines = file.resolveSibling("tpch.tbl");
    try {
      try (Writer out = Files.newBufferedWriter(lines)) {
        for (TpchEntity row : table.createGenerator(scale, 1, 1)) {
          String line = row.toLine();
          out.append(line, 0, line.length() - 1).append('\n');
        }
      }
      String columns =
          table.getColumns().stream()
              .map(column -> column.getColumnName() + ": " + Sql.string(type(column)))
              .collect(Collectors.joining(", "));
      return duckDb.fileOf(
          "FROM read_csv(%s, delim = '|', header = false, auto_detect = false, columns = {%s})"
              .formatted(Sql.string(lines.toString()), columns),
          file);
    } finally {
      Files.deleteIfExists(lines);
    }
  }

  private static String type(TpchColumn<?> column) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> "BIGINT";
      case DOUBLE -> "DECIMAL(15, 2)";
      default -> column.getType().getBase().name();
    };
  }

  /** For each table that a query reads, a query of the columns that it names. */
  static List<String> columns(String query, Map<String, Path> files) {
    Set<String> words = Set.copyOf(List.of(query.split("\\W+", -1)));
    List<String> queries = new ArrayList<>();
    for (TpchTable<?> table : TpchTable.getTables()) {
      String named =
          table.getColumns().stream()
              .map(TpchColumn::getColumnName)
              .filter(words::contains)
              .collect(Collectors.joining(", "));
      if (!named.isEmpty()) {
        queries.add(
            "SELECT "
                + named
                + " FROM "
                + literal(requireNonNull(files.get(table.getTableName()))));
      }
    }
    return queries;
  }

  /** Query 15 first creates a view. */
  static String query(int number) throws IOException {
    try (InputStream in =
        requireNonNull(TpchTable.class.getResourceAsStream("queries/q" + number + ".sql"))) {
      return new String(in.readAllBytes(), UTF_8).strip().replaceFirst(";$", "");
    }
  }
}
