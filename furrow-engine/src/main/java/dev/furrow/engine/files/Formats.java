package dev.furrow.engine.files;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.storage.RemoteInputs;
import java.util.Locale;
import java.util.Set;

/** Which files Furrow reads itself. */
public final class Formats {
  private static final Set<String> TEXT = Set.of("csv", "tsv", "txt");
  private static final Set<String> WORKBOOKS = Set.of("xlsx", "xlsm", "xls", "xlsb", "ods");
  private static final Set<String> OF_DUCKDB = Set.of("parquet", "json", "jsonl", "ndjson");

  private Formats() {}

  public static boolean isTextOrWorkbook(String path) {
    return TEXT.contains(extension(path)) || WORKBOOKS.contains(extension(path));
  }

  /** Its own formats, and the web and object stores, which only its extensions reach. */
  static boolean isForDuckDb(String path) {
    return OF_DUCKDB.contains(extension(path))
        || (path.contains("://") && !path.startsWith("file:") && !RemoteInputs.isRemote(path));
  }

  /** Goes by the content, and refuses what is neither text nor a possible xlsx file. */
  static boolean isWorkbook(FileBytes file, FileOptions options) {
    String cannot = "cannot read " + file.name() + ": ";
    if (file.packing() == FileBytes.Packing.COMPOUND) {
      throw FurrowException.of(
          cannot
              + "it is an old .xls workbook, or is encrypted; save it as .xlsx with no password, or as CSV");
    }
    if (file.packing() == FileBytes.Packing.ZIP) {
      return true;
    }
    if (WORKBOOKS.contains(extension(file.name()))) {
      throw FurrowException.of(
          cannot + "it is not an .xlsx workbook, or is damaged; if it is text, rename it to .csv");
    }
    if (options.has("sheet")) {
      throw FurrowException.of(cannot + "it is not a workbook, so it has no sheets");
    }
    return false;
  }

  private static String extension(String path) {
    String name = path.toLowerCase(Locale.ROOT);
    if (name.endsWith(".gz") || name.endsWith(".zst")) {
      name = name.substring(0, name.lastIndexOf('.'));
    }
    int dot = name.lastIndexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1);
  }
}
