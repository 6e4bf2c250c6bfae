package dev.furrow.bench;

import java.io.IOException;
import java.util.List;

/** Asks the machine what it can run. */
final class Programs {
  private Programs() {}

  /** False too if there is no such program. */
  static boolean succeeds(List<String> command) {
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      return process.onExit().join().exitValue() == 0;
    } catch (IOException e) {
      return false;
    }
  }

  /** What to put before a command to keep it on one core, or nothing where that cannot be done. */
  static List<String> onOneCore() {
    return ProcessStatus.number(ProcessHandle.current(), "Cpus_allowed_list")
        .map(String::valueOf)
        .filter(core -> succeeds(List.of("taskset", "-c", core, "true")))
        .map(core -> List.of("taskset", "-c", core))
        .orElse(List.of());
  }
}
