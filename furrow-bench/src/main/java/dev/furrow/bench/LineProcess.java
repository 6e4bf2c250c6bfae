package dev.furrow.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A process that starts at the first request, stays warm, and answers each line with one row, whose
 * values have spaces between them.
 */
final class LineProcess implements Answerer, AutoCloseable {
  private final ProcessBuilder command;
  private @Nullable Process process;

  LineProcess(ProcessBuilder command) {
    this.command = command.redirectError(ProcessBuilder.Redirect.INHERIT);
  }

  @Override
  public List<List<@Nullable String>> run(String request) throws IOException {
    if (process == null) {
      process = command.start();
    }
    process.outputWriter().append(request.replace('\n', ' ')).append('\n').flush();
    String answer = process.inputReader().readLine();
    if (answer == null) {
      throw new IOException(command.command() + " has ended with no answer to: " + request);
    }
    return List.of(new ArrayList<@Nullable String>(List.of(answer.split(" ", -1))));
  }

  /** Waits until it has started, so that no timed run has to. It echoes an empty line. */
  LineProcess ready() throws IOException {
    run("");
    return this;
  }

  /** Asks once beforehand, for a request that imports a library or loads its rows. */
  Runner warmed(String request) throws IOException {
    run(request);
    return asked(request);
  }

  /** Each run starts the process anew, and waits for its end. */
  Runner askedCold(String request) {
    return () -> {
      try (var fresh = new LineProcess(command)) {
        return fresh.run(request);
      }
    };
  }

  /** As Linux reports it. */
  String peakResidentSize() {
    return ProcessStatus.number(requireNonNull(process).toHandle(), "VmHWM")
        .map(kibibytes -> kibibytes * 1024 / 1_000_000 + " MB")
        .orElse("unknown");
  }

  @Override
  public void close() throws IOException {
    if (process != null) {
      process.outputWriter().close();
      process.onExit().join();
    }
  }
}
