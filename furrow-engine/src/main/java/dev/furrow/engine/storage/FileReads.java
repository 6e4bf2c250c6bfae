package dev.furrow.engine.storage;

import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.parse.Algebra;
import dev.furrow.engine.parse.FileNames;
import dev.furrow.engine.parse.SqlText;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Decides whether tasks can read a user's files in pieces, and cuts them. */
public final class FileReads {
  private static final Set<String> PARQUET = Set.of("read_parquet", "parquet_scan");
  private static final Set<String> CSV = Set.of("read_csv", "read_csv_auto");

  /** Options with which a line means the same in whichever piece it is. */
  private static final Pattern LINE_BY_LINE =
      Pattern.compile(
          "(?is)\\(\"?(auto_detect|header|delim|sep|quote|escape|comment|skip|columns|names|types|dateformat|timestampformat|nullstr|all_varchar|decimal_separator|sample_size)\"? ?=.*");

  private static final long BYTES_OF_A_LINE = 40;
  private static final long MOST_BYTES_IN_A_PIECE = 128L << 20;
  private static final int PIECES_FOR_A_SLOT = 2;

  private final Link link;
  private final Algebra.Table table;
  private final String options;
  private final List<String> virtual;

  private FileReads(Link link, Algebra.Table table) {
    this.link = link;
    this.table = table;
    this.options =
        table.arguments().stream()
            .skip(1)
            .map(option -> ", " + option)
            .collect(Collectors.joining());
    this.virtual =
        table.used().values().stream()
            .filter(column -> !table.declared().contains(column))
            .toList();
  }

  /** Empty unless the table is Parquet or CSV in plain files, of at least so many rows. */
  public static Optional<FileRead> of(Link link, Algebra.Table table, int slots, long fewestRows) {
    return (PARQUET.contains(table.function()) || CSV.contains(table.function()))
            && table.source().names().isEmpty()
        ? new FileReads(link, table).plan(slots, fewestRows)
        : Optional.empty();
  }

  private Optional<FileRead> plan(int slots, long fewestRows) {
    List<String> named = link.values("SELECT file FROM glob(" + table.arguments().get(0) + ")");
    List<String> files = named.stream().map(file -> new File(file).getAbsolutePath()).toList();
    if (files.isEmpty()
        || !files.stream().allMatch(file -> new File(file).isFile() && !FileNames.isCopy(file))) {
      return Optional.empty();
    }
    List<Long> sizes = files.stream().map(file -> new File(file).length()).toList();
    long bytes = sizes.stream().mapToLong(Long::longValue).sum();
    long rows =
        CSV.contains(table.function())
            ? 1 + bytes / BYTES_OF_A_LINE
            : (long) Probes.estimate(link, SqlText.of("FROM ", table.source().text()));
    if (bytes == 0 || rows < fewestRows || !meansTheSame(named, files)) {
      return Optional.empty();
    }
    long wanted =
        1
            + bytes
                / (slots * Math.max(PIECES_FOR_A_SLOT, 1 + bytes / slots / MOST_BYTES_IN_A_PIECE));
    Optional<CsvCutting> cutting =
        mayCutCsv(files) ? CsvCutting.of(link, files.get(0), table, options) : Optional.empty();
    List<FileRead.Piece> pieces =
        cutting.isPresent()
            ? LongStream.iterate(0, from -> from < bytes, from -> from + wanted)
                .mapToObj(
                    from -> new FileRead.Piece(0, 1, from, Math.min(bytes, from + wanted), true))
                .toList()
            : pieces(files, sizes, wanted);
    return Optional.of(
        new FileRead(
            SqlText.of("system.main.", table.function(), "(", SqlText.hole(0), options, ")"),
            files,
            virtual,
            pieces,
            FileRead.ALL,
            cutting.orElse(null),
            RemoteInputs.behind(files).orElse(null),
            rows));
  }

  /** Tasks name files by their full paths, and pick their own by two virtual columns. */
  private boolean meansTheSame(List<String> named, List<String> files) {
    boolean showsPaths =
        virtual.contains("filename")
            || options.contains("filename")
            || Path.of("").toAbsolutePath().toString().contains("=");
    return Set.copyOf(files).size() == files.size()
        && (named.equals(files) || !showsPaths)
        && Set.of("filename", "file_row_number").containsAll(virtual)
        && !options.contains("rejects")
        && Types.describe(link, SqlText.of("FROM ", table.source().text())).stream()
            .map(field -> field.name().toLowerCase(Locale.ROOT))
            .noneMatch(Set.of("filename", "file_row_number")::contains);
  }

  private boolean mayCutCsv(List<String> files) {
    return CSV.contains(table.function())
        && files.size() == 1
        && virtual.isEmpty()
        && files.get(0).matches("(?is)[^=\\[*?]*\\.(csv|tsv|txt)")
        && table.arguments().stream().skip(1).allMatch(LINE_BY_LINE.asMatchPredicate());
  }

  private List<FileRead.Piece> pieces(List<String> files, List<Long> sizes, long wanted) {
    // The types of CSV columns and of Hive's partitions come from several files.
    boolean alone =
        PARQUET.contains(table.function())
            && options.isEmpty()
            && files.stream().noneMatch(file -> file.contains("="));
    List<FileRead.Piece> pieces = new ArrayList<>();
    for (int first = 0, end; first < files.size(); first = end) {
      end = first + 1;
      if (sizes.get(first) > wanted * 3 / 2
          && PARQUET.contains(table.function())
          && !options.contains("encryption")) {
        List<Long> starts =
            starts(files.get(first), (int) Math.round((double) sizes.get(first) / (double) wanted));
        for (int i = 1; i < starts.size(); i++) {
          pieces.add(new FileRead.Piece(first, end, starts.get(i - 1), starts.get(i), alone));
        }
        continue;
      }
      for (long bytes = sizes.get(first);
          end < files.size() && bytes + sizes.get(end) / 2 < wanted;
          end++) {
        bytes += sizes.get(end);
      }
      pieces.add(new FileRead.Piece(first, end, 0, -1, alone));
    }
    return pieces;
  }

  /** The first rows of so many pieces, each at the start of a row group, and then an end. */
  private List<Long> starts(String file, int count) {
    List<String> groups =
        link.values(
            ("SELECT coalesce(sum(row_group_num_rows) OVER (ORDER BY row_group_id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING), 0)"
                    + " FROM parquet_metadata(%s) WHERE column_id = 0 ORDER BY row_group_id")
                .formatted(FileRead.list(List.of(file))));
    if (groups.isEmpty()) {
      // A read needs at least one piece, even of a file with no rows.
      return List.of(0L, Long.MAX_VALUE);
    }
    Stream<Long> cuts =
        IntStream.range(0, count)
            .mapToObj(i -> Long.valueOf(groups.get((int) ((long) i * groups.size() / count))));
    return Stream.concat(cuts, Stream.of(Long.MAX_VALUE)).distinct().toList();
  }
}
