package dev.furrow.engine.files;

import dev.furrow.api.Sql;
import dev.furrow.data.Json;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Stop;
import dev.furrow.engine.process.ScratchFolder;
import dev.furrow.engine.process.SharedFiles;
import dev.furrow.engine.storage.RemoteInputs;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The files that one statement reads. Each is looked at once, however often it is bound. */
public final class FileTables implements AutoCloseable {
  private final Copies copies;
  private final Stop stop;
  private final Consumer<String> warnings;
  private final Map<String, Optional<String>> known = new HashMap<>();
  private final List<FileTable> tables = new ArrayList<>();

  public FileTables(ScratchFolder scratch, Stop stop, Consumer<String> warnings) {
    this.copies = new Copies(scratch);
    this.stop = stop;
    this.warnings = warnings;
  }

  /** What can follow FROM for a bare path; empty if that is DuckDB's to read or to miss. */
  synchronized Optional<String> bare(String path, FileRequest.Filename filename, Link link) {
    String key = filename + path;
    if (!known.containsKey(key)) {
      known.put(key, table(new FileRequest(List.of(path), FileOptions.NONE, filename), link));
    }
    return known.getOrDefault(key, Optional.empty());
  }

  /** What can follow FROM for a call of {@code read_file}, given its arguments as JSON. */
  synchronized String called(String arguments, Link link) {
    if (!known.containsKey(arguments)) {
      FileRequest request = FileRequest.of(arguments);
      known.put(arguments, table(request, link).or(() -> Optional.of(forDuckDb(request))));
    }
    return known.getOrDefault(arguments, Optional.empty()).orElseThrow();
  }

  /** The same for a view or the like, with a connection that has none of the session's settings. */
  public String stored(String arguments, Link other) {
    other.execute(
        "SET file_search_path = " + Sql.string(Json.parse(arguments).get("folders").text()));
    return called(arguments, other);
  }

  private static String forDuckDb(FileRequest request) {
    if (request.paths().size() > 1 || !request.options().equals(FileOptions.NONE)) {
      throw FurrowException.of(
          "cannot read %s: read_file's options and lists are for text files and workbooks that exist, on a disk or a Hadoop file system"
              .formatted(String.join(", ", request.paths())));
    }
    return Sql.string(RemoteInputs.local(request.paths().get(0)));
  }

  private Optional<String> table(FileRequest request, Link link) {
    List<FileBytes> found = new ArrayList<>();
    for (String pattern : request.paths()) {
      if (Formats.isForDuckDb(pattern)) {
        return Optional.empty();
      }
      List<String> paths = expand(pattern, link);
      if (paths.isEmpty()) {
        throw FurrowException.of(
            "IO Error: No files found that match the pattern " + Sql.identifier(pattern));
      }
      for (String path : paths) {
        // A pipe gives its bytes only once.
        if (!new File(path).isFile()) {
          return Optional.empty();
        }
        found.add(FileBytes.of(RemoteInputs.original(path), path));
      }
    }
    List<FileBytes> texts = new ArrayList<>();
    for (FileBytes source : found) {
      texts.add(
          Formats.isWorkbook(source, request.options())
              ? Workbook.sheetOf(source, request, copies, stop, warnings)
              : source);
    }
    FileTable table = FileTable.of(request, texts, stop);
    table.warnings().forEach(warnings);
    tables.add(table);
    return Optional.of(table.sql(copies, request.filename() != FileRequest.Filename.UNUSED));
  }

  /** DuckDB knows its search path and home folder, and which files it has been barred from. */
  static List<String> expand(String pattern, Link link) {
    String local =
        pattern.startsWith("file:") ? SharedFiles.location(pattern) : RemoteInputs.local(pattern);
    return link.values("SELECT file FROM glob(" + Sql.string(local) + ")");
  }

  /** The same error with its file and line, if it comes from a row that a sample has missed. */
  public synchronized FurrowException explain(FurrowException error) {
    for (FileTable table : tables) {
      Optional<String> reason = table.explain(error.reason());
      if (reason.isPresent()) {
        return error.reworded(reason.get());
      }
    }
    return error;
  }

  @Override
  public void close() {
    copies.close();
  }
}
