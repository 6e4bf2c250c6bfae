package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.process.SharedFiles;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Where a table's files are. They are found by their names, so the folder can be anywhere. On a
 * Hadoop file system, all paths are those of the {@link Mirror}.
 */
public record TableFolder(String location) implements Serializable {
  private static final List<String> PARTS = List.of("data", "metadata", "indexes", "checksums");

  boolean isRemote() {
    return SharedFiles.hasScheme(location);
  }

  private Path path() {
    return isRemote() ? Mirror.root().resolve(IcebergIo.nameOf(location)) : Path.of(location);
  }

  /** Where one of its files is for other readers. */
  public String address(Path file) {
    return location + "/" + path().relativize(file);
  }

  Path data(String name) {
    return path().resolve("data").resolve(name);
  }

  public Path metadata(String name) {
    return path().resolve("metadata").resolve(name);
  }

  Path index(String file, Table.Index index) {
    return path().resolve("indexes").resolve(file + "." + index.id());
  }

  Path checksums(Path file) {
    return path().resolve("checksums").resolve(file.getFileName() + ".sums");
  }

  /** The same file, ready to be read whole. */
  Path fetched(Path file) {
    try {
      if (isRemote()) {
        Mirror.fetchWhole(address(file), file);
      }
      return file;
    } catch (IOException e) {
      throw unreadable(address(file), e);
    }
  }

  /** Makes a complete file durable where it belongs. */
  void publish(Path file) {
    if (!isRemote()) {
      makeDurable(file);
      return;
    }
    try {
      Mirror.send(file, address(file));
    } catch (IOException e) {
      throw FurrowException.io("write " + address(file), e);
    }
  }

  /** Also those of its parts that a copy has left out for being empty. */
  public void create() {
    try {
      for (String part : PARTS) {
        SharedFiles.at(location).makeFolder(location + "/" + part);
      }
    } catch (IOException e) {
      throw FurrowException.io("make the folder " + location, e);
    }
    prepareToWrite();
  }

  void prepareToWrite() {
    PARTS.stream()
        .filter(unused -> isRemote())
        .forEach(part -> path().resolve(part).toFile().mkdirs());
  }

  /** So that a power cut cannot leave the database naming a file that is not there. */
  void makeNamesDurable() {
    if (!isRemote()) {
      PARTS.forEach(part -> makeDurable(path().resolve(part)));
      Stream.iterate(path(), Path::getParent)
          .limit(3)
          .filter(Objects::nonNull)
          .forEach(TableFolder::makeDurable);
    }
  }

  private static void makeDurable(Path file) {
    try (FileChannel channel = FileChannel.open(file)) {
      channel.force(true);
    } catch (IOException e) {
      throw FurrowException.io("write " + file, e);
    }
  }

  /** By their names. One that cannot be removed is left for the next time. */
  public void remove(Predicate<String> unwanted) {
    PARTS.stream()
        .flatMap(
            part ->
                Arrays.stream(
                    requireNonNullElse(path().resolve(part).toFile().listFiles(), new File[0])))
        .filter(file -> unwanted.test(file.getName()))
        .forEach(File::delete);
    try {
      for (SharedFiles.Entry file :
          isRemote()
              ? SharedFiles.at(location).find(location + "/*/*")
              : List.<SharedFiles.Entry>of()) {
        if (unwanted.test(IcebergIo.nameOf(file.path()))) {
          SharedFiles.at(location).remove(file.path());
        }
      }
    } catch (IOException ignored) {
      // No version names them.
    }
  }

  static FurrowException damaged(String file, String how) {
    return FurrowException.of(
        "the table's file %s is damaged: %s; restore it from a copy, or load the table again"
            .formatted(file, how));
  }

  static FurrowException unreadable(Object file, IOException cause) {
    return FurrowException.io("read the table's file " + file, cause);
  }
}
