package dev.furrow.functions;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Column;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.QueryResult;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.api.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** The query that reads one file with a given schema. */
final class FileQuery {
  enum Format {
    CSV,
    TSV,
    JSON,
    PARQUET;

    static Format of(String path) {
      String name = path.toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|zst)$", "");
      return switch (name.substring(name.lastIndexOf('.') + 1)) {
        case "tsv", "tab" -> TSV;
        case "json", "jsonl", "ndjson" -> JSON;
        case "parquet" -> PARQUET;
        default -> CSV;
      };
    }
  }

  /** Left to guess these, the reader may drop lines as a preamble or as comments. */
  private static final String EVERY_LINE = "skip = 0, comment = '', hive_partitioning = false";

  private final Task task;
  private final String path;
  private final List<Field> schema;

  FileQuery(Task task, String path, List<Field> schema) {
    this.task = task;
    this.path = Sql.string(path);
    this.schema = schema;
  }

  String sql(Format format, boolean header) {
    return switch (format) {
      case CSV -> delimited("", header);
      case TSV -> delimited(", delim = '\t'", header);
      case JSON -> "FROM read_json(%s, columns = %s)".formatted(path, columns(schema));
      case PARQUET -> parquet();
    };
  }

  private String parquet() {
    String source = "read_parquet(" + path + ")";
    var select = new StringJoiner(", ", "SELECT ", " FROM " + source);
    List<Integer> positions;
    try (QueryResult empty = task.query("FROM " + source + " LIMIT 0")) {
      positions = positions(empty.columns().stream().map(Column::name).toList());
    }
    for (int i = 0; i < schema.size(); i++) {
      select.add("CAST(#" + (positions.get(i) + 1) + " AS " + schema.get(i).type() + ")");
    }
    return select.toString();
  }

  private String delimited(String delimiter, boolean header) {
    String options = "%s, header = %s, %s".formatted(path, header, EVERY_LINE);
    String sniff =
        "SELECT Delimiter, unnest([c.name FOR c IN Columns]) FROM sniff_csv(%s%s, quote = '\"',"
                .formatted(options, delimiter)
            + " all_varchar = true, sample_size = 1, ignore_errors = true)";
    List<String> names = new ArrayList<>();
    String found = ",";
    try (QueryResult layout = task.query(sniff)) {
      for (RowCursor rows = layout.rows(); rows.next(); ) {
        found = rows.getString(layout.columns().get(0));
        names.add(rows.getString(layout.columns().get(1)));
      }
    }
    List<Integer> positions = positions(names);
    List<Field> read = new ArrayList<>();
    for (int at = 0; at < names.size(); at++) {
      int wanted = positions.indexOf(at);
      read.add(new Field(names.get(at), wanted < 0 ? SqlType.VARCHAR : schema.get(wanted).type()));
    }
    return "SELECT %s FROM read_csv(%s, auto_detect = false, delim = %s, columns = %s)"
        .formatted(
            positions.stream().map(at -> "#" + (at + 1)).collect(joining(", ")),
            options,
            Sql.string(found),
            columns(read));
  }

  /** Where each of the schema's columns stands in the file. */
  private List<Integer> positions(List<String> names) {
    List<String> lower = names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    List<Integer> byName =
        schema.stream().map(field -> lower.indexOf(field.name().toLowerCase(Locale.ROOT))).toList();
    if (!byName.contains(-1)) {
      return byName;
    }
    List<Integer> inOrder = IntStream.range(0, schema.size()).boxed().toList();
    boolean agree = inOrder.stream().allMatch(i -> byName.get(i) < 0 || byName.get(i).equals(i));
    if (!agree || names.size() != schema.size()) {
      throw new FunctionException(
          "its columns (%s) match SCHEMA neither by name, as %s is missing, nor by position"
              .formatted(String.join(", ", names), schema.get(byName.indexOf(-1)).name()));
    }
    return inOrder;
  }

  private static String columns(List<Field> fields) {
    return fields.stream()
        .map(field -> Sql.string(field.name()) + ": " + Sql.string(field.type().toString()))
        .collect(joining(", ", "{", "}"));
  }
}
