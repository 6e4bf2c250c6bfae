package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.data.ValueReader;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.OrderKey;
import dev.furrow.engine.duckdb.Outcome;
import dev.furrow.engine.duckdb.Streams;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table's new files, with their checksums and indexes.
 *
 * @param prefix is in the name of each, so that all can be removed if the statement fails
 */
public record FileWriter(Table table, TableFolder folder, String prefix) implements Serializable {
  /** Small, as a look-up reads whole groups. Below this, scans get slower. */
  private static final int ROWS_IN_A_GROUP = 32_768;

  /**
   * Between these, a group's bytes follow the memory, as DuckDB holds a few groups for each thread.
   */
  private static final long FEWEST_BYTES_IN_A_GROUP = 2L << 20;

  private static final long MOST_BYTES_IN_A_GROUP = 16L << 20;
  private static final int GROUPS_IN_A_TASK = 16;

  /**
   * Gives the names of a new run's files. The batches have the stored columns, and are in order.
   */
  public List<String> writeRun(Supplier<@Nullable Batch> batches, long taskBytes, Link link) {
    long groupBytes =
        Math.max(
            FEWEST_BYTES_IN_A_GROUP, Math.min(MOST_BYTES_IN_A_GROUP, taskBytes / GROUPS_IN_A_TASK));
    String run = prefix + "-" + UUID.randomUUID();
    List<String> names = new ArrayList<>();
    folder.prepareToWrite();
    for (var parts = new RunParts(batches); parts.startNext(); ) {
      String name = TableFile.name(run, names.size());
      write(folder.data(name), parts, groupBytes, link);
      CheckedFile.seal(folder, folder.data(name));
      table.indexes().forEach(index -> writeIndex(name, index, link));
      names.add(name);
    }
    return names;
  }

  private void write(Path file, RunParts part, long groupBytes, Link link) {
    List<SqlType> types = table.storedTypes();
    String columns =
        IntStream.range(0, types.size())
            .mapToObj(
                i ->
                    Wire.decode("c" + i, types.get(i))
                        + " AS "
                        + Sql.identifier(table.fields().get(i).name()))
            .collect(joining(", "));
    long groupRows = Math.max(1, Math.min(ROWS_IN_A_GROUP, part.rowsIn(groupBytes)));
    var failure = new AtomicReference<@Nullable RuntimeException>();
    try (var streams = new Streams(link, false)) {
      streams.addBatches(
          "furrow_rows",
          types,
          () -> {
            try {
              return part.next();
            } catch (RuntimeException e) {
              failure.set(e);
              throw e;
            }
          });
      link.execute(
          "COPY (SELECT %s FROM temp.main.furrow_rows) TO %s (FORMAT parquet, PARQUET_VERSION %s, PRESERVE_ORDER true, USE_TMP_FILE false, ROW_GROUP_SIZE %s, FIELD_IDS %s)"
              .formatted(
                  columns,
                  Sql.string(file.toString()),
                  part.suitsDeltas() ? "v2" : "v1",
                  groupRows,
                  IcebergSchema.of(table).fieldIds()));
    } catch (FurrowException e) {
      throw requireNonNullElse(failure.get(), e);
    }
  }

  public void writeIndex(String name, Table.Index index, Link link) {
    List<SqlType> stored = table.storedTypes();
    List<SqlType> types =
        Stream.concat(index.columns().stream().map(stored::get), Stream.of(SqlType.BIGINT))
            .toList();
    int width = index.columns().size();
    String columns =
        IntStream.range(0, width)
            .mapToObj(i -> Wire.encode("s" + index.columns().get(i), types.get(i)))
            .collect(joining(", "));
    String order =
        "s" + index.columns().get(0) + (types.get(0).isText() ? " COLLATE \"binary\"" : "");
    CheckedFile data = CheckedFile.open(folder, folder.data(name));
    data.verify(0, data.bytes());
    Path path = folder.index(name, index);
    folder.prepareToWrite();
    // Two attempts at a task may write the same index at once.
    Path partial = path.resolveSibling(path.getFileName() + "." + UUID.randomUUID());
    try (var writer = new IndexWriter(partial);
        Outcome outcome =
            link.run(
                SqlText.of(
                    "SELECT ",
                    columns,
                    ", file_row_number FROM ",
                    TableRead.parquet(table, folder, List.of(name)),
                    " ORDER BY ",
                    order,
                    " ASC NULLS LAST"))) {
      BatchSource rows = outcome.batches(types);
      List<OrderKey> keys = new ArrayList<>();
      for (var batch = new Batch(types); rows.readInto(batch); batch.clear()) {
        for (int row = 0; row < batch.size(); row++) {
          keys.clear();
          for (int key = 0; key < width; key++) {
            keys.add(StoredKeys.of(types.get(key), batch.column(key), row));
          }
          writer.add(keys, ValueReader.asLong(batch.column(width), row));
        }
      }
      writer.finish();
      writer.close();
      Files.move(partial, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw FurrowException.io("write " + path, e);
    }
    folder.publish(path);
  }
}
