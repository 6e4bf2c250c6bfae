package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.process.ScratchFolder;
import dev.furrow.engine.process.SharedFiles;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * This process's copies of files on Hadoop file systems, as DuckDB reads only local ones. A copy
 * has its full length from the start, and holes where nothing has been needed yet.
 */
final class Mirror {
  private static final int BYTES_AT_ONCE = 1 << 18;
  private static @Nullable ScratchFolder folder;

  private Mirror() {}

  static synchronized Path root() {
    if (folder == null) {
      folder = new ScratchFolder(ScratchFolder.usualParent());
      Runtime.getRuntime().addShutdownHook(new Thread(folder::close));
    }
    return folder.path();
  }

  /** Leaves what the copy has already. */
  static void reserve(Path copy, long bytes) throws IOException {
    Files.createDirectories(requireNonNull(copy.getParent()));
    try (var file = new RandomAccessFile(copy.toFile(), "rw")) {
      if (file.length() < bytes) {
        file.setLength(bytes);
      }
    }
  }

  static void fetch(String address, Path copy, long from, long to) throws IOException {
    try (InputStream in = SharedFiles.at(address).open(address, from);
        FileChannel out = FileChannel.open(copy, StandardOpenOption.WRITE).position(from)) {
      for (long left = to - from; left > 0; ) {
        ByteBuffer bytes = ByteBuffer.wrap(in.readNBytes((int) Math.min(left, BYTES_AT_ONCE)));
        if (!bytes.hasRemaining()) {
          throw new EOFException("it is shorter than it was");
        }
        while (bytes.hasRemaining()) {
          left -= out.write(bytes);
        }
      }
    }
  }

  /** Unless the copy is there. No reader sees a part of it. */
  static void fetchWhole(String address, Path copy) throws IOException {
    if (!Files.exists(copy)) {
      Path partial =
          Files.createDirectories(requireNonNull(copy.getParent()))
              .resolve(UUID.randomUUID().toString());
      try (InputStream in = SharedFiles.at(address).open(address, 0)) {
        Files.copy(in, partial);
        Files.move(partial, copy, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(partial);
      }
    }
  }

  static void send(Path copy, String address) throws IOException {
    try (OutputStream out = SharedFiles.at(address).create(address)) {
      Files.copy(copy, out);
    }
  }
}
