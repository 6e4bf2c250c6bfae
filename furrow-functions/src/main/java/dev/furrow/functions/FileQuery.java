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
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeSet;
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
  private final String file;
  private final String path;
  private final List<Field> schema;

  FileQuery(Task task, String path, List<Field> schema) {
    this.task = task;
    this.file = path;
    // DuckDB takes every path as a pattern.
    this.path = Sql.string(path.replaceAll("[\\[*?]", "[$0]"));
    this.schema = schema;
  }

  String sql(Format format, boolean header) {
    return switch (format) {
      case CSV -> delimited("", header);
      case TSV -> delimited(", delim = '\t'", header);
      case JSON -> json();
      case PARQUET -> parquet();
    };
  }

  /** The file itself if there is one of that name, and else those that match it as a pattern. */
  static List<String> expand(Task task, String path) {
    List<String> files = new ArrayList<>();
    if (!new File(path).exists()) {
      try (QueryResult found = task.query("FROM glob(" + Sql.string(path) + ")")) {
        while (found.rows().next()) {
          files.add(found.rows().getString(found.columns().get(0)));
        }
      }
    }
    return files.isEmpty() ? List.of(path) : files;
  }

  static boolean isEmpty(String path) {
    return new File(path).isFile() && new File(path).length() == 0;
  }

  private List<String> namesIn(String source) {
    try (QueryResult empty = task.query("FROM " + source + " LIMIT 0")) {
      return empty.columns().stream().map(Column::name).toList();
    }
  }

  /** Keys are optional in JSON, so one that is missing is NULL, unless all are. */
  private String json() {
    String source =
        "read_json(%s, maximum_depth = 1, map_inference_threshold = -1, field_appearance_threshold = 0, sample_size = %s)";
    List<String> keys = new ArrayList<>(namesIn(source.formatted(path, 1000)));
    if (!schema.stream().allMatch(field -> spelled(field, keys).isPresent())) {
      keys.addAll(namesIn(source.formatted(path, -1)));
    }
    if (schema.stream().allMatch(field -> spelled(field, keys).isEmpty())) {
      String fault =
          "its keys (%s) include none of SCHEMA".formatted(String.join(", ", new TreeSet<>(keys)));
      return "SELECT error(%s) FROM read_json_objects(%s)".formatted(Sql.string(fault), path);
    }
    List<Field> read =
        schema.stream()
            .map(field -> new Field(spelled(field, keys).orElse(field.name()), field.type()))
            .toList();
    return "FROM read_json(%s, columns = %s, hive_partitioning = false)"
        .formatted(path, columns(read));
  }

  /** The reader minds letter case, and SCHEMA does not. */
  private static Optional<String> spelled(Field field, List<String> keys) {
    return keys.contains(field.name())
        ? Optional.of(field.name())
        : keys.stream().filter(field.name()::equalsIgnoreCase).findFirst();
  }

  private String parquet() {
    String source = "read_parquet(" + path + ")";
    var select = new StringJoiner(", ", "SELECT ", " FROM " + source);
    List<Integer> positions = positions(namesIn(source));
    for (int i = 0; i < schema.size(); i++) {
      select.add("CAST(#" + (positions.get(i) + 1) + " AS " + schema.get(i).type() + ")");
    }
    return select.toString();
  }

  private String delimited(String delimiter, boolean header) {
    String options = "%s, header = %s, %s%s".formatted(path, header, EVERY_LINE, encoding());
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
    if (names.stream().anyMatch(name -> name.indexOf(0) >= 0)) {
      throw new FunctionException("it holds NUL characters; save it as UTF-8");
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

  /** UTF-16, if the file starts with its mark, as a spreadsheet's "Unicode text" does. */
  private String encoding() {
    try (InputStream start = new FileInputStream(file)) {
      return start.read() == 0xFF && start.read() == 0xFE ? ", encoding = 'utf-16'" : "";
    } catch (IOException notLocal) {
      return "";
    }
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
          "its %d columns (%s) match the %d of SCHEMA neither by name, as %s is missing, nor by position"
              .formatted(
                  names.size(),
                  String.join(", ", names),
                  schema.size(),
                  schema.get(byName.indexOf(-1)).name()));
    }
    return inOrder;
  }

  private static String columns(List<Field> fields) {
    return fields.stream()
        .map(field -> Sql.string(field.name()) + ": " + Sql.string(field.type().toString()))
        .collect(joining(", ", "{", "}"));
  }
}
