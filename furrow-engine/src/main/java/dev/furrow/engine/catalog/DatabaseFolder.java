package dev.furrow.engine.catalog;

import dev.furrow.engine.error.FurrowException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The folder of {@code --db}: a format version, and DuckDB's file. */
public final class DatabaseFolder {
  private static final String VERSION_FILE = "furrow-format";
  private static final String VERSION = "1";

  private DatabaseFolder() {}

  /** Makes the folder if it is new, checks its version, and gives the place of DuckDB's file. */
  public static Path open(Path folder) {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw FurrowException.of(
          "%s is a file, and --db takes a folder; use ATTACH to read a DuckDB file"
              .formatted(folder));
    }
    if (folder.toAbsolutePath().toString().matches("(?s).*[;?].*")) {
      throw FurrowException.of(
          "DuckDB cannot open a path that holds ; or ?, as " + folder.toAbsolutePath() + " does");
    }
    Path versionFile = folder.resolve(VERSION_FILE);
    try {
      Files.createDirectories(folder);
      // An empty one is what a crash or a full disk leaves.
      if (!Files.exists(versionFile) || Files.size(versionFile) == 0) {
        Files.writeString(versionFile, VERSION + "\n");
      }
      String version = Files.readString(versionFile).strip();
      if (!version.equals(VERSION)) {
        throw FurrowException.of(
            "%s has format %s, and this Furrow reads format %s; use a newer Furrow"
                .formatted(folder, version, VERSION));
      }
    } catch (IOException e) {
      throw FurrowException.io("open the database in " + folder, e);
    }
    return folder.resolve("furrow.duckdb");
  }
}
