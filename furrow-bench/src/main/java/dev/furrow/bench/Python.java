package dev.furrow.bench;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.remote.RunnerCommands;
import dev.furrow.runner.protocol.Channel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;

/** The interpreter that FURROW_PYTHON names, and the benchmark's scripts for it. */
final class Python {
  private static final String INTERPRETER =
      requireNonNullElse(System.getenv("FURROW_PYTHON"), "python3");

  private Python() {}

  static boolean has(String module) {
    return Programs.succeeds(
        List.of(
            INTERPRETER,
            "-c",
            "import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))",
            module));
  }

  /** Copies one of the benchmark's scripts to a folder. */
  static Path unpack(String name, Path folder) throws IOException {
    try (InputStream source = requireNonNull(Python.class.getResourceAsStream("/python/" + name))) {
      Files.copy(source, folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
      return folder.resolve(name);
    }
  }

  static LineProcess process(Path script, int threads) {
    String count = String.valueOf(threads);
    var command = new ProcessBuilder(INTERPRETER, "-B", script.toString(), count);
    command
        .environment()
        .putAll(
            Map.of(
                "PYTHONPATH", RunnerCommands.homeOf(Channel.class).resolve("python").toString(),
                "POLARS_MAX_THREADS", count,
                "OMP_NUM_THREADS", count));
    return new LineProcess(command);
  }
}
