package dev.furrow.engine.storage;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.duckdb.Ranges;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Gives a read's first columns a row group at a time, with no query. It may give rows that fail the
 * tests.
 */
public final class DirectReader implements BatchSource {
  private record Group(CheckedFile file, Footer.Group group) {}

  private final TableRead read;
  private final Iterator<Group> groups;
  private final ChunkDecoder decoder;
  private final int key;
  private final Ranges wanted;

  private DirectReader(
      TableRead read, List<Group> groups, ChunkDecoder decoder, int key, Ranges wanted) {
    this.read = read;
    this.groups = groups.iterator();
    this.decoder = decoder;
    this.key = key;
    this.wanted = wanted;
  }

  /**
   * Empty if only DuckDB can decode some column.
   *
   * @param key one of those columns, of which only the {@code wanted} values are given
   */
  public static Optional<BatchSource> of(
      TableRead read, int width, int key, Ranges wanted, ChunkDecoder decoder) {
    List<Integer> columns = read.columns().stream().limit(width).toList();
    if (key < 0
        || key >= columns.size()
        || !columns.stream()
            .allMatch(
                column ->
                    column < read.table().fields().size()
                        && ChunkDecoder.supports(read.type(column)))) {
      return Optional.empty();
    }
    List<Group> groups =
        read.parts().stream()
            .flatMap(
                part -> {
                  CheckedFile file = read.open(part);
                  return read.groups(part).stream()
                      .filter(
                          group -> group.columns().get(columns.get(key)).bounds().mayHold(wanted))
                      .map(group -> new Group(file, group));
                })
            .toList();
    return groups.stream()
            .allMatch(
                each ->
                    columns.stream()
                        .allMatch(column -> each.group.columns().get(column).decodable()))
        ? Optional.of(new DirectReader(read, groups, decoder, key, wanted))
        : Optional.empty();
  }

  @Override
  public boolean readInto(Batch target) {
    if (!groups.hasNext()) {
      return false;
    }
    Group next = groups.next();
    boolean whole = next.group.columns().get(read.columns().get(key)).bounds().liesWithin(wanted);
    Batch rows = whole ? target : new Batch(read.types().subList(0, target.width()));
    for (int i = 0; i < target.width(); i++) {
      Footer.Chunk chunk = next.group.columns().get(read.columns().get(i));
      decoder.decode(next.file, chunk, read.types().get(i), rows.column(i));
    }
    if (!whole) {
      SqlType type = read.types().get(key);
      int[] kept =
          IntStream.range(0, rows.size())
              .filter(row -> wanted.holds(StoredKeys.of(type, rows.column(key), row)))
              .toArray();
      target.addRows(rows, kept, 0, kept.length);
    }
    return true;
  }
}
