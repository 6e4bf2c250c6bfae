package dev.furrow.engine.exchange;

import dev.furrow.engine.error.FurrowException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A private temporary folder, made when it is first needed and removed with all that it holds. */
public final class ScratchFolder implements AutoCloseable {
  private final Supplier<Path> parent;
  private @Nullable Path path;
  private boolean closed;

  public ScratchFolder(Path parent) {
    this(() -> parent);
  }

  private ScratchFolder(Supplier<Path> parent) {
    this.parent = parent;
  }

  public ScratchFolder child() {
    return new ScratchFolder(this::path);
  }

  public synchronized Path path() {
    if (closed) {
      throw FurrowException.of("the temporary folder has been removed");
    }
    if (path == null) {
      try {
        path = Files.createTempDirectory(parent.get(), "furrow-");
      } catch (IOException e) {
        throw FurrowException.io("make a temporary folder in " + parent.get(), e);
      }
    }
    return path;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (path != null) {
      remove(path.toFile());
    }
  }

  /** Goes on past a file that another thread has just removed, and follows no link. */
  private static void remove(File file) {
    File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    if (children != null) {
      Arrays.stream(children).forEach(ScratchFolder::remove);
    }
    if (!file.delete() && file.exists()) {
      throw FurrowException.of("cannot remove the temporary file " + file);
    }
  }
}
