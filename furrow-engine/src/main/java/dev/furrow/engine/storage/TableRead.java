package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Outcome;
import dev.furrow.engine.duckdb.Ranges;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.parse.SqlText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a statement reads of a table.
 *
 * @param columns those that it gives, as c0, c1 and so on
 * @param tests on the stored columns. The reader makes them too, so DuckDB gets them only to skip
 *     rows
 * @param lookup unless null, the rows come from an index alone
 */
public record TableRead(
    Table table,
    TableFolder folder,
    List<Integer> columns,
    List<String> tests,
    List<Part> parts,
    @Nullable Lookup lookup,
    String detail)
    implements Serializable {
  /** More than so many scans would take DuckDB long to plan. */
  private static final int MOST_SCANS = 256;

  /**
   * What is read of one file.
   *
   * @param place the file's in its snapshot
   * @param groups the row groups to read, or null for all
   * @param evident whether DuckDB will come to those groups by the tests alone
   */
  public record Part(
      TableFile file, int place, @Nullable List<Integer> groups, boolean evident, long rows)
      implements Serializable {}

  /** {@code keys} has those for each part, by its place. */
  public record Lookup(Table.Index index, Map<Integer, Ranges> keys) implements Serializable {}

  public long rows() {
    return parts.stream().mapToLong(Part::rows).sum();
  }

  public TableRead withParts(List<Part> some) {
    return new TableRead(table, folder, columns, tests, some, lookup, detail);
  }

  /**
   * Its parts in their order, as lists of about so many rows. A large file is cut between row
   * groups.
   */
  public List<List<Part>> split(long wanted) {
    List<List<Part>> lists = new ArrayList<>();
    long rows = wanted;
    for (Part part : parts) {
      if (lookup == null && part.rows > 2 * wanted) {
        cut(part, (int) (part.rows / wanted)).forEach(piece -> lists.add(List.of(piece)));
        rows = wanted;
        continue;
      }
      if (rows + part.rows / 2 >= wanted) {
        lists.add(new ArrayList<>());
        rows = 0;
      }
      lists.get(lists.size() - 1).add(part);
      rows += part.rows;
    }
    return lists;
  }

  private Stream<Part> cut(Part part, int count) {
    List<Footer.Group> all = footer(part).groups();
    List<Integer> read =
        part.groups != null ? part.groups : IntStream.range(0, all.size()).boxed().toList();
    return IntStream.range(0, count)
        .mapToObj(
            i -> List.copyOf(read.subList(i * read.size() / count, (i + 1) * read.size() / count)))
        .filter(some -> !some.isEmpty())
        .map(
            some ->
                new Part(
                    part.file,
                    part.place,
                    some,
                    false,
                    some.stream().mapToLong(group -> all.get(group).rows()).sum()));
  }

  public TableRead withColumns(List<Integer> others) {
    return new TableRead(table, folder, others, tests, parts, lookup, detail);
  }

  TableRead withTest(String test) {
    return new TableRead(
        table,
        folder,
        columns,
        Stream.concat(tests.stream(), Stream.of(test)).toList(),
        parts,
        lookup,
        detail);
  }

  /** With no columns, a filler. */
  public List<SqlType> types() {
    return columns.isEmpty() ? List.of(SqlType.INTEGER) : columns.stream().map(this::type).toList();
  }

  public SqlType type(int column) {
    return column < table.fields().size() ? table.fields().get(column).type() : SqlType.BIGINT;
  }

  /** Throws if any byte that {@link #sql} needs of a part is missing or damaged. */
  public void verify(Part part) {
    CheckedFile file = open(part);
    for (Footer.Group group : groups(part)) {
      columns.stream()
          .filter(column -> column < table.fields().size())
          .map(group.columns()::get)
          .forEach(chunk -> file.verify(chunk.start(), chunk.end()));
    }
  }

  /** Those that are read. */
  List<Footer.Group> groups(Part part) {
    List<Footer.Group> all = footer(part).groups();
    return part.groups == null ? all : part.groups.stream().map(all::get).toList();
  }

  CheckedFile open(Part part) {
    return CheckedFile.open(folder, folder.data(part.file.name()));
  }

  Footer footer(Part part) {
    return open(part).footer(table.storedTypes());
  }

  /** The values that it has in its only column, with NULL, unless there are more than so many. */
  public Optional<Ranges> values(int most, Link link) {
    parts.parallelStream().forEach(this::verify);
    SqlType type = StoredTypes.of(table.fields().get(columns.get(0)));
    var found = new Batch(List.of(type));
    try (Outcome outcome =
        link.run(
            SqlText.of(
                "SELECT ",
                Wire.encode("c0", type),
                " FROM (",
                sql(),
                ") GROUP BY c0 LIMIT ",
                most + 1))) {
      for (BatchSource rows = outcome.batches(List.of(type)); rows.readInto(found); ) {
        if (found.size() > most) {
          return Optional.empty();
        }
      }
    }
    return Optional.of(
        Ranges.union(
            IntStream.range(0, found.size())
                .mapToObj(row -> Ranges.Span.only(StoredKeys.of(type, found.column(0), row)))));
  }

  /** The parts' rows, in their order. */
  public String sql() {
    String none =
        select(column -> Wire.typed("NULL", type(column))) + " FROM range(1) WHERE range < 0";
    if (parts.isEmpty()) {
      return none;
    }
    if (parts.size() > MOST_SCANS || parts.stream().allMatch(Part::evident)) {
      return scan(parts, tests);
    }
    // Without a union, a LIMIT above has DuckDB fetch columns late, which fails on row numbers.
    return parts.stream()
        .map(
            part ->
                scan(List.of(part), Stream.concat(tests.stream(), rowsOf(part).stream()).toList()))
        .collect(joining(" UNION ALL ", "", " UNION ALL " + none));
  }

  static boolean canPickGroups(int files) {
    return files <= MOST_SCANS;
  }

  private Optional<String> rowsOf(Part part) {
    List<Integer> picked = part.groups;
    if (picked == null || part.evident) {
      return Optional.empty();
    }
    List<Footer.Group> groups = footer(part).groups();
    var spans = new StringJoiner(" OR ", "(", ")");
    for (int from = 0, to; from < picked.size(); from = to) {
      to = from + 1;
      while (to < picked.size() && picked.get(to) == picked.get(to - 1) + 1) {
        to++;
      }
      Footer.Group last = groups.get(picked.get(to - 1));
      spans.add(
          "file_row_number BETWEEN %s AND %s"
              .formatted(
                  groups.get(picked.get(from)).firstRow(), last.firstRow() + last.rows() - 1));
    }
    return Optional.of(spans.toString());
  }

  private String scan(List<Part> some, List<String> where) {
    String places =
        some.stream()
            .map(part -> String.valueOf((long) part.place << Snapshot.ROW_BITS))
            .collect(joining(", ", "[", "]::BIGINT[]"));
    return select(
            column ->
                column < table.fields().size()
                    ? StoredTypes.restore("s" + column, type(column))
                    : "(" + places + ")[file_index::BIGINT + 1] + file_row_number")
        + " FROM "
        + parquet(table, folder, some.stream().map(part -> part.file.name()).toList())
        + (where.isEmpty() ? "" : " WHERE " + String.join(" AND ", where));
  }

  private String select(IntFunction<String> value) {
    var list = new StringJoiner(", ", "SELECT ", "").setEmptyValue("SELECT 0 AS c0");
    IntStream.range(0, columns.size())
        .forEach(i -> list.add(value.apply(columns.get(i)) + " AS c" + i));
    return list.toString();
  }

  /** Files as a table, whose stored columns are s0, s1 and so on. */
  static String parquet(Table table, TableFolder folder, List<String> names) {
    String paths = FileRead.list(names.stream().map(name -> folder.data(name).toString()).toList());
    return "system.main.read_parquet(%s, hive_partitioning := false) AS stored(%s)"
        .formatted(
            paths,
            IntStream.range(0, table.fields().size())
                .mapToObj(i -> "s" + i)
                .collect(joining(", ")));
  }

  /** The rows of a part, from the index. {@code looked} is told how many entries were looked at. */
  public BatchSource lookUp(Part part, LongConsumer looked, Resources resources) {
    Lookup wanted = requireNonNull(lookup);
    IndexReader reader =
        resources.add(
            new IndexReader(
                folder, part.file, wanted.index, requireNonNull(wanted.keys.get(part.place))));
    Iterator<Long> leaves = Arrays.stream(reader.leaves(Long.MAX_VALUE).orElseThrow()).iterator();
    List<Integer> places = columns.stream().map(wanted.index.columns()::indexOf).toList();
    List<SqlType> types = types();
    return target -> {
      boolean more = leaves.hasNext();
      if (more) {
        looked.accept(
            reader.read(
                leaves.next(),
                wanted.index.columns().size(),
                (keys, row) -> {
                  for (int i = 0; i < places.size(); i++) {
                    StoredKeys.add(types.get(i), keys.get(places.get(i)), target.column(i));
                  }
                }));
      }
      return more;
    };
  }
}
