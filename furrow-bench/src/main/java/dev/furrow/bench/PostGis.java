package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.api.Sql;
import dev.furrow.engine.process.ScratchFolder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A PostgreSQL server of the benchmark's own, which listens on a socket in its folder alone. */
final class PostGis implements Answerer, AutoCloseable {
  private static final Path PROGRAMS = Path.of("/usr/lib/postgresql/15/bin");
  private static final Path EXTENSION =
      Path.of("/usr/share/postgresql/15/extension/postgis.control");

  private final Path folder;

  PostGis(int threads) throws IOException {
    this.folder = Files.createTempDirectory("furrow-postgis");
    if (isRoot()) {
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
    }
    asOwner("initdb", "-D", "data", "-U", "postgres", "--auth=trust", "--no-sync");
    asOwner(
        "pg_ctl",
        "start",
        "-D",
        "data",
        "-l",
        "log",
        "-o",
        String.join(
            " -c ",
            "-k " + folder,
            "listen_addresses=",
            "fsync=off",
            "jit=off",
            "shared_buffers=2GB",
            "work_mem=512MB",
            "maintenance_work_mem=1GB",
            "random_page_cost=1",
            "parallel_setup_cost=0",
            "min_parallel_table_scan_size=0",
            "max_parallel_workers_per_gather=" + threads));
    run("CREATE EXTENSION postgis");
  }

  /** As Debian's postgresql-15-postgis-3 installs it. */
  static boolean isInstalled() {
    return Files.isDirectory(PROGRAMS) && Files.exists(EXTENSION);
  }

  private static boolean isRoot() {
    return "root".equals(System.getProperty("user.name"));
  }

  /** The server refuses to run as root. */
  private void asOwner(String program, String... arguments) {
    List<String> command =
        new ArrayList<>(isRoot() ? List.of("runuser", "-u", "postgres", "--") : List.of());
    command.add(PROGRAMS.resolve(program).toString());
    command.addAll(List.of(arguments));
    output(new ProcessBuilder(command));
  }

  private String output(ProcessBuilder command) {
    try {
      Process process = command.directory(folder.toFile()).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IOException("PostgreSQL has failed: " + output);
      }
      return output;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ProcessBuilder psql(String sql) {
    return new ProcessBuilder(
        PROGRAMS.resolve("psql").toString(),
        "-XqAt",
        "-h",
        folder.toString(),
        "-U",
        "postgres",
        "-c",
        sql);
  }

  @Override
  public List<List<@Nullable String>> run(String sql) {
    return output(psql(sql))
        .lines()
        .<List<@Nullable String>>map(
            line -> new ArrayList<@Nullable String>(List.of(line.split("\\|", -1))))
        .toList();
  }

  /** Copies a table (id, shape) of Furrow's. */
  void load(FurrowRunner furrow, String table) {
    Path file = folder.resolve(table + ".csv");
    furrow.run(
        "COPY (SELECT id, hex(st_aswkb(shape)) FROM %s) TO %s (HEADER false)"
            .formatted(table, Sql.string(file.toString())));
    output(
        psql("CREATE UNLOGGED TABLE %1$s (id bigint, shape geometry); COPY %1$s FROM STDIN (FORMAT csv)"
                .formatted(table))
            .redirectInput(file.toFile()));
    run("VACUUM ANALYZE " + table);
  }

  @Override
  public void close() {
    try {
      asOwner("pg_ctl", "stop", "-D", "data", "-m", "immediate");
    } finally {
      ScratchFolder.remove(folder.toFile());
    }
  }
}
