package dev.furrow.engine.files;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.files.Survey.Extent;
import dev.furrow.engine.files.Survey.Seen;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;

/** One reading of a table's files: what they hold, and the SQL that gives it. */
final class FileTable {
  /** Up to this size, reading every row beforehand takes about as long as DuckDB's sniffer does. */
  private static final long MOST_BYTES_READ_WHOLE = 8 << 20;

  /** As many rows as DuckDB's own sample has. */
  private static final Extent OF_FIRST_FILE = new Extent(20_480, MOST_BYTES_READ_WHOLE / 2, true);

  private static final Extent OF_EARLY_FILE = new Extent(2048, 1 << 18, true);
  private static final Extent OF_LATE_FILE = new Extent(100, 1 << 14, false);
  private static final int EARLY_FILES = 10;

  /** Files in a row that have the same columns and conventions. */
  private record Group(Survey survey, List<Seen> files, List<ReadQuery.Column> columns) {
    boolean isSampled() {
      for (Seen file : files) {
        if (!file.isWhole()) {
          return true;
        }
      }
      return false;
    }
  }

  private interface Work<T> {
    T run() throws IOException;
  }

  private final FileOptions options;
  private final Notes notes;
  private final Stop stop;
  private final boolean samples;
  private final List<Group> groups = new ArrayList<>();

  private FileTable(FileRequest request, Stop stop, boolean samples) {
    this.options = request.options();
    this.notes = new Notes(request.paths());
    this.stop = stop;
    this.samples = samples;
  }

  /** Large files are judged by a sample, unless that leaves any doubt. */
  static FileTable of(FileRequest request, List<FileBytes> sources, Stop stop) {
    long bytes = 0;
    for (FileBytes source : sources) {
      bytes += source.estimatedBytes();
    }
    if (bytes > MOST_BYTES_READ_WHOLE && request.allowsSample()) {
      var table = new FileTable(request, stop, true);
      try {
        table.survey(sources);
        if (table.isSafe()) {
          return table;
        }
      } catch (FurrowException maySettleOrRecur) {
        stop.check();
      }
    }
    var table = new FileTable(request, stop, false);
    table.survey(sources);
    return table;
  }

  private boolean isSafe() {
    for (Group group : groups) {
      for (ReadQuery.Column column :
          group.isSampled() ? group.columns : List.<ReadQuery.Column>of()) {
        if (!column.kept() || !column.evidence().canBeGuarded(options)) {
          return false;
        }
      }
    }
    return !notes.lacksLine();
  }

  private Extent extent(int file) {
    if (!samples) {
      return Extent.WHOLE;
    }
    return file == 0 ? OF_FIRST_FILE : file < EARLY_FILES ? OF_EARLY_FILE : OF_LATE_FILE;
  }

  private void survey(List<FileBytes> sources) {
    List<TextFile> files = new ArrayList<>();
    for (FileBytes source : sources) {
      stop.check();
      // Decoding and parsing read ahead.
      long limit =
          samples ? extent(files.size()).bytes() + FileBytes.BYTES_AT_ONCE : Long.MAX_VALUE;
      TextFile file = reading(source, () -> TextFile.of(source, options, limit, notes));
      if (!file.isBlank()) {
        files.add(file);
      }
    }
    for (int from = 0, to = 0; from < files.size(); from = to) {
      while (to < files.size() && files.get(to).isLike(files.get(from))) {
        to++;
      }
      group(files, from, to);
    }
    for (Group group : groups) {
      convert(group);
    }
    checkNames();
  }

  private void group(List<TextFile> files, int from, int to) {
    var survey = new Survey(files.get(from).heading().names(), notes, stop);
    List<Seen> seen = new ArrayList<>();
    for (int at = from; at < to; at++) {
      seen.add(add(survey, files.get(at), extent(at)));
    }
    if (to - from > 1 && survey.columns().stream().anyMatch(Evidence::isDivided)) {
      // Each file may be true to conventions of its own.
      for (int at = from; at < to; at++) {
        group(files, at, at + 1);
      }
    } else {
      groups.add(new Group(survey, seen, new ArrayList<>()));
    }
  }

  private Seen add(Survey survey, TextFile file, Extent extent) {
    Seen seen = reading(file.source(), () -> survey.add(file, extent));
    if (samples && seen.isWhole() && !seen.isClean()) {
      // Its encoding was judged by its start.
      TextFile whole = wholly(file.source());
      if (!whole.equals(file)) {
        throw FurrowException.of(file.source().name() + " does not go on as it starts");
      }
    }
    return seen;
  }

  private TextFile wholly(FileBytes source) {
    return reading(source, () -> TextFile.of(source, options, Long.MAX_VALUE, notes.silent()));
  }

  private void convert(Group group) {
    TextFile first = group.files.get(0).file();
    List<Evidence> columns = group.survey.columns();
    Habits habits = Habits.of(options, first.dialect().delimiter(), columns);
    for (int at = 0; at < columns.size(); at++) {
      Evidence column = columns.get(at);
      boolean isEmpty = column.kind() == CellKind.EMPTY;
      Conversion conversion;
      if (("/" + first.source().name()).contains("/" + column.name() + "=")) {
        // The folder's value takes its place, in a type of DuckDB's choice.
        conversion = Conversion.TEXT;
      } else if (isEmpty && groups.size() > 1 && !group.isSampled()) {
        // Leaves the type to the other files.
        conversion = new Conversion("VARCHAR", "NULL", "");
      } else {
        conversion = column.conversion(habits, group.isSampled(), notes);
      }
      boolean isMargin =
          isEmpty
              && first.heading().written().get(at).isEmpty()
              && (first.heading().hasHeader() || first.source().isSheet());
      group.columns.add(new ReadQuery.Column(column, conversion, !isMargin));
    }
  }

  private void checkNames() {
    List<String> all = new ArrayList<>();
    for (Group group : groups) {
      List<String> names = names(group);
      if (!all.isEmpty()
          && !(all.size() == names.size() && names.stream().allMatch(name -> has(all, name)))) {
        notes.warn(
            new Cell(
                group.files.get(0).file().source(),
                group.files.get(0).file().heading().line(),
                String.join(", ", names)),
            "the columns %s are not those of the files before; they are matched by name, with NULL where one is missing");
      }
      for (String name : names) {
        if (groups.size() == 1 || !has(all, name)) {
          all.add(name);
        }
      }
    }
    for (String typed : options.types().keySet()) {
      if (!has(all, typed)) {
        throw FurrowException.of(
            "read_file's types name the column "
                + typed
                + ", which is not in the file"
                + Nearest.hint(typed, all));
      }
    }
  }

  private static List<String> names(Group group) {
    List<String> names = new ArrayList<>();
    for (ReadQuery.Column column : group.columns) {
      if (column.kept()) {
        names.add(column.evidence().name());
      }
    }
    return names;
  }

  private static boolean has(List<String> names, String name) {
    return names.stream().anyMatch(name::equalsIgnoreCase);
  }

  List<String> warnings() {
    return notes.warnings();
  }

  /** What can follow FROM. Files that DuckDB cannot read as they are get their copies now. */
  String sql(Copies copies, boolean wantsFilename) {
    if (groups.isEmpty()) {
      return "(SELECT NULL::VARCHAR AS column0 WHERE false)";
    }
    var union = new StringJoiner(" UNION ALL BY NAME ", "(", ")");
    for (Group group : groups) {
      List<ReadQuery.Input> inputs = new ArrayList<>();
      for (Seen seen : group.files) {
        inputs.add(new ReadQuery.Input(seen, pathOf(seen, copies)));
      }
      boolean withFilename = wantsFilename && !has(names(group), "filename");
      String sql = new ReadQuery(inputs, group.columns).sql(group.isSampled(), withFilename);
      if (groups.size() == 1) {
        return sql;
      }
      union.add(
          (withFilename && !sql.startsWith("(") ? "SELECT *, filename FROM " : "FROM ") + sql);
    }
    return union.toString();
  }

  private String pathOf(Seen seen, Copies copies) {
    FileBytes source = seen.file().source();
    if (seen.isClean()) {
      return source.path();
    }
    try {
      var copy = copies.pathFor(source.name());
      CleanCopy.write(seen.file(), copy, stop);
      return copy.toString();
    } catch (IOException e) {
      throw FurrowException.io("make a temporary copy of " + source.name(), e);
    }
  }

  /** Where a sample has misled, if DuckDB's error is about one of these files. */
  Optional<String> explain(String error) {
    for (Group group : groups) {
      List<Boolean> typed =
          group.columns.stream()
              .map(column -> !column.conversion().equals(Conversion.TEXT))
              .toList();
      boolean refused =
          error.contains(ReadQuery.REFUSED)
              && error.contains(" in " + group.files.get(0).file().source().name());
      for (Seen seen : group.files) {
        FileBytes source = seen.file().source();
        if (!seen.isWhole()
            && (refused || (error.contains("CSV") && error.contains(source.path())))) {
          Optional<String> surprise = surprise(group.survey, seen.file(), typed);
          if (surprise.isPresent()) {
            return surprise;
          }
        }
      }
      if (refused && group.isSampled()) {
        return Optional.of(
            error.substring(error.indexOf(ReadQuery.REFUSED)) + ", unlike in the rows" + advice());
      }
    }
    return Optional.empty();
  }

  private Optional<String> surprise(Survey survey, TextFile sampled, List<Boolean> typed) {
    FileBytes source = sampled.source();
    try {
      TextFile file = wholly(source);
      if (!file.charset().equals(sampled.charset())) {
        Cell odd =
            reading(
                source, () -> Encodings.firstInvalid(source, sampled.charset(), file.charset()));
        return Optional.of(
            odd.place()
                + ": "
                + odd.shown()
                + " is not UTF-8, unlike the lines"
                + advice()
                + ", and encoding := '...' names the encoding");
      }
      if (!file.dialect().equals(sampled.dialect())) {
        return Optional.of(
            source.name() + " escapes quotes with backslashes, unlike the lines" + advice());
      }
      return reading(source, () -> survey.firstSurprise(file, typed))
          .map(found -> found + advice());
    } catch (FurrowException badRow) {
      return Optional.of(badRow.reason());
    }
  }

  private String advice() {
    return " by which this large file was judged; "
        + notes.call("sample := false")
        + " looks at every row first";
  }

  private <T> T reading(FileBytes source, Work<T> work) {
    try {
      return work.run();
    } catch (Records.BadQuote e) {
      throw source.error(
          e.line,
          e.getMessage()
              + "; mend the row, or if quotes mean nothing in this file use "
              + notes.call("quote := ''"));
    } catch (IOException e) {
      throw FurrowException.io("read " + source.name(), e);
    }
  }
}
