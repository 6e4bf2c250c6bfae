package dev.furrow.engine.session;

import static java.util.Objects.requireNonNullElse;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Optional;

/**
 * How to start an engine.
 *
 * @param database the folder to keep tables and views in
 * @param memoryBytes the budget of the whole process
 * @param temporary where to spill
 */
public record Options(Optional<Path> database, int threads, long memoryBytes, Path temporary) {
  private static final double DEFAULT_SHARE_OF_MEMORY = 0.8;

  public static Options defaults() {
    var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    String temporary = requireNonNullElse(System.getenv("TMPDIR"), "");
    return new Options(
        Optional.empty(),
        Runtime.getRuntime().availableProcessors(),
        (long) (system.getTotalMemorySize() * DEFAULT_SHARE_OF_MEMORY),
        Path.of(temporary.isEmpty() ? System.getProperty("java.io.tmpdir") : temporary));
  }

  public Options withDatabase(Path folder) {
    return new Options(Optional.of(folder), threads, memoryBytes, temporary);
  }

  public Options withThreads(int count) {
    return new Options(database, count, memoryBytes, temporary);
  }

  public Options withMemory(long bytes) {
    return new Options(database, threads, bytes, temporary);
  }

  public Options withTemporary(Path folder) {
    return new Options(database, threads, memoryBytes, folder);
  }
}
