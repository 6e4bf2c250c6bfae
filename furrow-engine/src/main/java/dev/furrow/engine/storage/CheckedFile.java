package dev.furrow.engine.storage;

import dev.furrow.api.SqlType;
import dev.furrow.engine.error.FurrowException;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A file that never changes, with a CRC-32C for each of its blocks in a file beside it. DuckDB
 * would read most damage to Parquet as other values, so each block is checked before its first use.
 */
final class CheckedFile {
  private static final int BLOCK = 64 << 10;
  private static final int LARGEST_READ = 256 << 10;
  private static final int MOST_REMEMBERED = 10_000;

  /** What tells a file from the one that was checked. */
  private record Identity(Path path, long bytes, FileTime changed) {}

  private static final Map<Identity, CheckedFile> KNOWN = new ConcurrentHashMap<>();

  private final TableFolder folder;
  private final Path path;
  private final Path sumsPath;
  private final long bytes;
  private final IntBuffer sums;
  private final BitSet sound = new BitSet();
  private volatile @Nullable Footer footer;

  private CheckedFile(Identity identity, TableFolder folder) {
    this.folder = folder;
    this.path = identity.path;
    this.sumsPath = folder.checksums(path);
    this.bytes = identity.bytes;
    ByteBuffer stored;
    try {
      stored = ByteBuffer.wrap(Files.readAllBytes(sumsPath));
    } catch (IOException e) {
      throw TableFolder.unreadable(sumsPath, e);
    }
    if (stored.remaining() != Long.BYTES + Integer.BYTES * blocks(bytes)
        || stored.getLong() != bytes) {
      throw damaged("its length");
    }
    this.sums = stored.asIntBuffer();
  }

  static CheckedFile open(TableFolder folder, Path file) {
    try {
      if (KNOWN.size() > MOST_REMEMBERED) {
        KNOWN.clear();
      }
      return KNOWN.computeIfAbsent(
          identity(folder, file), identity -> new CheckedFile(identity, folder));
    } catch (IOException e) {
      throw TableFolder.unreadable(file, e);
    }
  }

  /** A mirror's copy changes as its blocks arrive. */
  private static Identity identity(TableFolder folder, Path file) throws IOException {
    if (folder.isRemote()) {
      try (var sums =
          new DataInputStream(Files.newInputStream(folder.fetched(folder.checksums(file))))) {
        long bytes = sums.readLong();
        Mirror.reserve(file, bytes);
        return new Identity(file, bytes, FileTime.fromMillis(0));
      }
    }
    BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
    return new Identity(file, attributes.size(), attributes.lastModifiedTime());
  }

  /** Writes the checksums of a file that is complete, and makes both durable. */
  static void seal(TableFolder folder, Path file) {
    try (FileChannel channel = FileChannel.open(file)) {
      int count = blocks(channel.size());
      ByteBuffer sums =
          ByteBuffer.allocate(Long.BYTES + Integer.BYTES * count).putLong(channel.size());
      ByteBuffer room = ByteBuffer.allocate(BLOCK);
      for (int block = 0; block < count; block++) {
        sums.putInt(sum(channel, block, room));
      }
      folder.publish(file);
      folder.publish(Files.write(folder.checksums(file), sums.array()));
    } catch (IOException e) {
      throw FurrowException.io("write " + file, e);
    }
  }

  long bytes() {
    return bytes;
  }

  synchronized void verify(long from, long to) {
    int block = sound.nextClearBit((int) (from / BLOCK));
    if (block >= blocks(to)) {
      return;
    }
    try (FileChannel channel = FileChannel.open(path)) {
      for (ByteBuffer room = ByteBuffer.allocate(BLOCK);
          block < blocks(to);
          block = sound.nextClearBit(block)) {
        if (folder.isRemote() && sum(channel, block, room) != sums.get(block)) {
          int next = sound.nextSetBit(block);
          Mirror.fetch(
              folder.address(path),
              path,
              (long) block * BLOCK,
              Math.min(bytes, (long) (next < 0 ? blocks(to) : Math.min(next, blocks(to))) * BLOCK));
        }
        if (sum(channel, block, room) != sums.get(block)) {
          throw damaged("its block at byte " + (long) block * BLOCK);
        }
        sound.set(block);
      }
    } catch (IOException e) {
      throw TableFolder.unreadable(folder.address(path), e);
    }
  }

  byte[] read(long from, long to) {
    return read(from, to, new byte[Math.toIntExact(to - from)]);
  }

  /** Fills the start of the array, or of a new one if that is too short. */
  byte[] read(long from, long to, byte[] room) {
    verify(from, to);
    int length = Math.toIntExact(to - from);
    byte[] part = room.length < length ? new byte[length] : room;
    try (FileChannel channel = FileChannel.open(path)) {
      for (int done = 0, count; done < length; done += count) {
        // Java keeps a native buffer of the largest read's size for each thread.
        count =
            channel.read(
                ByteBuffer.wrap(part, done, Math.min(length - done, LARGEST_READ)), from + done);
        if (count < 0) {
          throw damaged("its length");
        }
      }
      return part;
    } catch (IOException e) {
      throw TableFolder.unreadable(path, e);
    }
  }

  /** Of a Parquet file with these stored columns. */
  Footer footer(List<SqlType> types) {
    Footer known = footer;
    if (known == null) {
      known = Footer.read(this, types);
      footer = known;
    }
    return known;
  }

  private FurrowException damaged(String part) {
    return TableFolder.damaged(
        folder.address(path), part + " does not match " + folder.address(sumsPath));
  }

  private static int blocks(long bytes) {
    return (int) ((bytes + BLOCK - 1) / BLOCK);
  }

  private static int sum(FileChannel channel, int block, ByteBuffer room) throws IOException {
    room.clear();
    for (int count = 1; count > 0; ) {
      count = room.hasRemaining() ? channel.read(room, (long) block * BLOCK + room.position()) : 0;
    }
    var sum = new CRC32C();
    sum.update(room.flip());
    return (int) sum.getValue();
  }
}
