package dev.furrow.engine.storage;

import dev.furrow.engine.duckdb.OrderKey;
import dev.furrow.engine.duckdb.Ranges;
import dev.furrow.engine.error.FurrowException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;

/** Searches what {@link IndexWriter} wrote, for many values in one descent. */
final class IndexReader implements AutoCloseable {
  /** Takes an entry's keys, which are valid during the call, and its row's number. */
  interface Hits {
    void add(List<OrderKey> keys, long row);
  }

  /** A node's bytes, and a position in them. */
  private static final class Node {
    private final byte[] bytes;
    private int at = Integer.BYTES;

    Node(byte[] bytes) {
      this.bytes = bytes;
    }

    boolean hasMore() {
      return at < bytes.length;
    }

    long number() {
      long value = 0;
      for (int shift = 0; ; shift += 7) {
        byte next = bytes[at++];
        value |= (long) (next & 0x7F) << shift;
        if (next >= 0) {
          return value;
        }
      }
    }

    /** Steps over a key, and gives where it started. */
    int key() {
      int length = (int) number();
      at += length;
      return at - length;
    }
  }

  private final Path path;
  private final FileChannel channel;
  private final List<Ranges.Span> wanted;

  /** The first span that may reach the entries which are still to come. */
  private int span;

  IndexReader(TableFolder folder, TableFile file, Table.Index index, Ranges wanted) {
    this(folder.fetched(folder.index(file.name(), index)), wanted);
  }

  IndexReader(Path path, Ranges wanted) {
    this.path = path;
    this.wanted = wanted.spans();
    try {
      this.channel = FileChannel.open(path);
    } catch (IOException e) {
      throw TableFolder.unreadable(path, e);
    }
  }

  private static long bytesOf(long place) {
    return place & ((1L << IndexWriter.LENGTH_BITS) - 1);
  }

  /** The places of the leaves that may have wanted values, unless they are more than so many. */
  Optional<long[]> leaves(long most) {
    long end = path.toFile().length() - IndexWriter.TRAILER_BYTES;
    ByteBuffer trailer =
        ByteBuffer.wrap(node(end << IndexWriter.LENGTH_BITS | IndexWriter.TRAILER_BYTES).bytes)
            .position(Integer.BYTES);
    long height = trailer.getLong();
    List<Long> found = new ArrayList<>();
    span = 0;
    boolean few = descend(trailer.getLong(), height, OrderKey.NULL, found, most);
    span = 0;
    return few
        ? Optional.of(found.stream().mapToLong(Long::longValue).toArray())
        : Optional.empty();
  }

  /**
   * Equal keys may go on from one child into the next, so a child reaches up to the next one's
   * first.
   */
  private boolean descend(long place, long height, OrderKey last, List<Long> found, long most) {
    if (height == 0) {
      found.add(place);
      return found.size() <= most;
    }
    Node node = node(place);
    for (int start = node.key(); start >= 0 && span < wanted.size(); ) {
      if (!advanceTo(node, start)) {
        break;
      }
      long child = node.number();
      start = node.hasMore() ? node.key() : -1;
      OrderKey from = wanted.get(span).from();
      if ((start < 0 ? from.compareTo(last) : from.compareTo(node.bytes, start, node.at)) <= 0
          && !descend(
              child,
              height - 1,
              start < 0 ? last : OrderKey.decode(node.bytes, start, node.at),
              found,
              most)) {
        return false;
      }
    }
    return true;
  }

  /** Leaves behind the spans that end by the key which the node has just read. */
  private boolean advanceTo(Node node, int start) {
    while (span < wanted.size()
        && wanted.get(span).to().compareTo(node.bytes, start, node.at) <= 0) {
      span++;
    }
    return span < wanted.size();
  }

  /** Leaves must be read in their order. Gives how many entries were looked at. */
  int read(long leaf, int width, Hits hits) {
    Node node = node(leaf);
    List<OrderKey> keys = new ArrayList<>();
    int entries = 0;
    for (; node.hasMore(); entries++) {
      int start = node.key();
      if (!advanceTo(node, start)) {
        break;
      }
      boolean hit = wanted.get(span).from().compareTo(node.bytes, start, node.at) <= 0;
      keys.clear();
      for (int key = 0; key < width; key++) {
        start = key == 0 ? start : node.key();
        if (hit) {
          keys.add(OrderKey.decode(node.bytes, start, node.at));
        }
      }
      long row = node.number();
      if (hit) {
        hits.add(keys, row);
      }
    }
    return entries;
  }

  private Node node(long place) {
    long offset = place >> IndexWriter.LENGTH_BITS;
    ByteBuffer bytes = ByteBuffer.allocate((int) bytesOf(place));
    try {
      for (int count = 1; count > 0 && offset >= 0 && bytes.hasRemaining(); ) {
        count = channel.read(bytes, offset + bytes.position());
      }
    } catch (IOException e) {
      throw TableFolder.unreadable(path, e);
    }
    var sum = new CRC32C();
    sum.update(bytes.array(), Integer.BYTES, bytes.capacity() - Integer.BYTES);
    if (bytes.hasRemaining() || bytes.getInt(0) != (int) sum.getValue()) {
      throw FurrowException.of(
          "the index's file %s is damaged; DROP INDEX, and create it again".formatted(path));
    }
    return new Node(bytes.array());
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw TableFolder.unreadable(path, e);
    }
  }
}
