package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;

import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** What it costs to run Java in a process of its own. */
record RunnersSuite(Bench bench) {
  /** The library itself is installed, in an engine that lacks it. */
  void run() throws SQLException, IOException {
    Path clicks = bench.uniformClicks();
    try (var engine = new Engine(Options.defaults().withThreads(bench.threads()), List.of());
        Session session = engine.connect(FurrowRunner::warn)) {
      var installed = new FurrowRunner(session);
      installed.run("INSTALL FILE " + literal(library(bench.data().resolve("library.zip"))));
      for (Workload workload : Workload.BOTH) {
        String sql = workload.furrow(literal(clicks));
        bench
            .race(
                Entrant.thorough(workload.name() + ", installed, in runners", installed.asked(sql)))
            .against("Furrow, in the engine", bench.furrow().asked(sql))
            .floor(bench.floor(workload.columns(clicks)))
            .run();
      }
    }
  }

  private static Path library(Path zip) throws IOException {
    try (var out = new ZipOutputStream(Files.newOutputStream(zip))) {
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        Path home = Path.of(entry);
        try (Stream<Path> files =
            entry.matches(".*(furrow-functions|datasketches).*") ? Files.walk(home) : Stream.of()) {
          for (Path file : files.filter(Files::isRegularFile).toList()) {
            out.putNextEntry(
                new ZipEntry(
                    (file.equals(home) ? home.getFileName() : home.relativize(file)).toString()));
            Files.copy(file, out);
          }
        }
      }
    }
    return zip;
  }
}
