package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.OrderKey;
import dev.furrow.engine.error.FurrowException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.iceberg.AppendFiles;
import org.apache.iceberg.BaseTable;
import org.apache.iceberg.DataFile;
import org.apache.iceberg.DataFiles;
import org.apache.iceberg.FileFormat;
import org.apache.iceberg.LocationProviders;
import org.apache.iceberg.ManifestFile;
import org.apache.iceberg.ManifestFiles;
import org.apache.iceberg.ManifestReader;
import org.apache.iceberg.Metrics;
import org.apache.iceberg.OverwriteFiles;
import org.apache.iceberg.PartitionData;
import org.apache.iceberg.SnapshotUpdate;
import org.apache.iceberg.TableMetadata;
import org.apache.iceberg.TableMetadataParser;
import org.apache.iceberg.TableOperations;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.io.FileIO;
import org.apache.iceberg.io.LocationProvider;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the Iceberg metadata of one version of a table. A new version is only files: it
 * counts once the database's transaction names it.
 */
final class IcebergTable implements TableOperations {
  private final Table table;
  private final TableFolder folder;
  private final IcebergIo io;
  private final List<SqlType> types;
  private TableMetadata current;

  IcebergTable(Table table, TableFolder folder) {
    this.table = table;
    this.folder = folder;
    this.io = new IcebergIo(folder);
    this.types = table.storedTypes();
    this.current =
        table.metadata().isEmpty()
            ? empty()
            : TableMetadataParser.read(io, metadataFileLocation(table.metadata()));
  }

  private TableMetadata empty() {
    var described = IcebergSchema.of(table);
    return TableMetadata.newTableMetadata(
        described.schema(),
        described.spec(),
        described.order(),
        folder.location(),
        Map.of(
            TableProperties.FORMAT_VERSION,
            "2",
            TableProperties.PARQUET_COMPRESSION,
            "snappy",
            // The vectorized reader in older versions of Iceberg for Spark lacks the delta
            // encodings.
            TableProperties.PARQUET_VECTORIZATION_ENABLED,
            "false",
            TableProperties.COMMIT_NUM_RETRIES,
            "0"));
  }

  /** In the order of their names. */
  List<TableFile> files() {
    List<TableFile> files = new ArrayList<>();
    for (ManifestFile manifest :
        current.currentSnapshot() == null
            ? List.<ManifestFile>of()
            : current.currentSnapshot().dataManifests(io)) {
      try (ManifestReader<DataFile> entries =
          ManifestFiles.read(manifest, io, current.specsById())) {
        entries.forEach(entry -> files.add(read(entry)));
      } catch (IOException e) {
        throw TableFolder.unreadable(folder.metadata(IcebergIo.nameOf(manifest.path())), e);
      }
    }
    files.sort(Comparator.comparing(TableFile::name));
    return files;
  }

  /** The names of the metadata files that this version needs, with its history. */
  Set<String> metadataFiles() {
    Set<String> names = new HashSet<>(Set.of(table.metadata()));
    for (org.apache.iceberg.Snapshot snapshot : current.snapshots()) {
      names.add(IcebergIo.nameOf(snapshot.manifestListLocation()));
      snapshot.allManifests(io).forEach(manifest -> names.add(IcebergIo.nameOf(manifest.path())));
    }
    return names;
  }

  boolean hasMoved() {
    return !current.location().equals(folder.location());
  }

  /**
   * Writes the next version. {@code anew}: without the history, and with the folder's present
   * place.
   */
  Table commit(List<TableFile> added, List<TableFile> removed, boolean anew) {
    List<TableFile> additions = new ArrayList<>(added);
    boolean restarts = anew || hasMoved();
    if (restarts) {
      Set<TableFile> gone = Set.copyOf(removed);
      files().stream().filter(file -> !gone.contains(file)).forEach(additions::add);
      current = TableMetadata.buildFrom(empty()).assignUUID(current.uuid()).build();
    }
    try {
      var iceberg = new BaseTable(this, table.folder());
      if (restarts || removed.isEmpty()) {
        AppendFiles change = iceberg.newAppend();
        additions.forEach(file -> change.appendFile(written(file)));
        commitOnThisThread(change);
      } else {
        OverwriteFiles change = iceberg.newOverwrite();
        removed.forEach(file -> change.deleteFile(written(file)));
        additions.forEach(file -> change.addFile(written(file)));
        commitOnThisThread(change);
      }
      int version =
          table.metadata().isEmpty()
              ? 0
              : Integer.parseInt(table.metadata().substring(0, table.metadata().indexOf('-'))) + 1;
      String name = String.format(Locale.ROOT, "%05d-%s.metadata.json", version, UUID.randomUUID());
      TableMetadataParser.write(current, io.newOutputFile(name));
      io.seal();
      long rows =
          table.rows()
              + added.stream().mapToLong(TableFile::rows).sum()
              - removed.stream().mapToLong(TableFile::rows).sum();
      return new Table(
          table.folder(),
          table.place(),
          name,
          rows,
          table.fields(),
          table.layout(),
          table.indexes());
    } catch (UncheckedIOException e) {
      throw FurrowException.io("write in " + folder.location(), requireNonNull(e.getCause()));
    } finally {
      io.discard();
    }
  }

  /** Iceberg's own pool would outlive the engine, and a commit has only a few files to write. */
  private static void commitOnThisThread(SnapshotUpdate<?> change) {
    var executor = new SameThreadExecutor();
    change.scanManifestsWith(executor);
    change.writeManifestsWith(executor, 1);
    change.commit();
  }

  private TableFile read(DataFile file) {
    List<Integer> cell =
        IntStream.range(0, file.partition().size())
            .mapToObj(key -> requireNonNullElse(file.partition().get(key, Integer.class), -1))
            .toList();
    List<Bounds> bounds = new ArrayList<>();
    for (SqlType type : types) {
      int id = bounds.size() + 1;
      Function<@Nullable Map<Integer, ByteBuffer>, @Nullable OrderKey> bound =
          all ->
              all == null || !all.containsKey(id)
                  ? null
                  : StoredKeys.ofBound(
                      type, org.apache.iceberg.util.ByteBuffers.toByteArray(all.get(id)), false);
      bounds.add(
          new Bounds(
              bound.apply(file.lowerBounds()),
              bound.apply(file.upperBounds()),
              file.nullValueCounts() == null ? -1 : file.nullValueCounts().getOrDefault(id, -1L),
              file.recordCount()));
    }
    return new TableFile(
        IcebergIo.nameOf(file.location()),
        cell,
        file.recordCount(),
        file.fileSizeInBytes(),
        bounds);
  }

  private DataFile written(TableFile file) {
    Map<Integer, Long> values = new HashMap<>();
    Map<Integer, Long> nulls = new HashMap<>();
    Map<Integer, ByteBuffer> lower = new HashMap<>();
    Map<Integer, ByteBuffer> upper = new HashMap<>();
    for (int column = 0; column < types.size(); column++) {
      int id = column + 1;
      Bounds bounds = file.bounds().get(column);
      if (bounds.nulls() >= 0) {
        values.put(id, file.rows());
        nulls.put(id, bounds.nulls());
      }
      if (bounds.least() != null && bounds.greatest() != null) {
        StoredKeys.toBound(types.get(column), bounds.least(), true)
            .ifPresent(bound -> lower.put(id, bound));
        StoredKeys.toBound(types.get(column), bounds.greatest(), false)
            .ifPresent(bound -> upper.put(id, bound));
      }
    }
    var cell = new PartitionData(current.spec().partitionType());
    IntStream.range(0, file.cell().size())
        .forEach(key -> cell.set(key, file.cell().get(key) < 0 ? null : file.cell().get(key)));
    DataFiles.Builder builder =
        DataFiles.builder(current.spec())
            .withPath(folder.address(folder.data(file.name())))
            .withFormat(FileFormat.PARQUET)
            .withFileSizeInBytes(file.bytes())
            .withSortOrder(current.sortOrder())
            .withMetrics(new Metrics(file.rows(), null, values, nulls, null, lower, upper));
    return (file.cell().isEmpty() ? builder : builder.withPartition(cell)).build();
  }

  @Override
  public TableMetadata current() {
    return current;
  }

  @Override
  public TableMetadata refresh() {
    return current;
  }

  @Override
  public void commit(TableMetadata base, TableMetadata next) {
    current = next;
  }

  @Override
  public FileIO io() {
    return io;
  }

  @Override
  public String metadataFileLocation(String name) {
    return folder.address(folder.metadata(name));
  }

  @Override
  public LocationProvider locationProvider() {
    return LocationProviders.locationsFor(folder.location(), Map.of());
  }
}
