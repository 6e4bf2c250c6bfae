package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Starts Furrow in new processes, through the launcher of the checkout that ./bench is in. */
record Checkout(Path root) {
  static Checkout find() throws IOException {
    String root = System.getenv("FURROW_CHECKOUT");
    if (root == null) {
      throw new IOException("this suite needs the checkout's launcher: start it with ./bench");
    }
    return new Checkout(Path.of(root));
  }

  /** Each run is a new ./furrow, and gives the last row that it prints. */
  Runner furrow(int threads, String flag, String value) {
    var command =
        new ProcessBuilder(
                root.resolve("furrow").toString(),
                "--threads=" + threads,
                "--format=csv",
                flag,
                value)
            .directory(root.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    return () -> {
      Process process = command.start();
      List<String> lines =
          new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList();
      if (process.onExit().join().exitValue() != 0) {
        throw new IOException(command.command() + " has failed");
      }
      String last = lines.get(lines.size() - 1);
      return List.of(new ArrayList<@Nullable String>(List.of(last.split(",", -1))));
    };
  }

  /** A {@link Worker}, whose JVM the launcher sets up as it does that of ./furrow. */
  LineProcess worker(List<String> prefix, String... flags) {
    List<String> command = new ArrayList<>(prefix);
    command.add(root.resolve("scripts/launch").toString());
    command.addAll(List.of("furrow-bench", Worker.class.getName()));
    command.addAll(List.of(flags));
    return new LineProcess(new ProcessBuilder(command));
  }
}
