package dev.furrow.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** What Linux tells of a process. */
final class ProcessStatus {
  private ProcessStatus() {}

  /** The first number in a field, or nothing on another system. */
  static Optional<Long> number(ProcessHandle process, String field) {
    try {
      String status = Files.readString(Path.of("/proc", String.valueOf(process.pid()), "status"));
      return Pattern.compile(field + ":\\s*(\\d+)")
          .matcher(status)
          .results()
          .findFirst()
          .map(found -> Long.valueOf(found.group(1)));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
