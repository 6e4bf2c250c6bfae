package dev.furrow.runner.host;

import static dev.furrow.data.JsonWriter.object;
import static java.util.Objects.requireNonNull;

import dev.furrow.api.Execution;
import dev.furrow.api.TableFunction;
import dev.furrow.data.Json;
import dev.furrow.runner.load.Archive;
import dev.furrow.runner.protocol.Channel;
import dev.furrow.runner.protocol.SignatureCodec;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Serves the engine on the descriptors 3 and 4, so that prints cannot disturb it. */
public final class Main {
  private static final long STACK_BYTES = 16L << 20;

  private final Bridge bridge;
  private final Archive archive;
  private @Nullable RunningCall call;

  private Main(Bridge bridge, Archive archive) {
    this.bridge = bridge;
    this.archive = archive;
  }

  /** The arguments are the class path of an installed file. */
  public static void main(String[] arguments) throws IOException {
    var bridge =
        new Bridge(
            new Channel(new FileInputStream("/dev/fd/3"), new FileOutputStream("/dev/fd/4")));
    var archive = new Archive(Arrays.stream(arguments).map(Path::of).toList());
    var thread = new Thread(null, new Main(bridge, archive)::serve, "furrow-runner", STACK_BYTES);
    thread.setContextClassLoader(archive.loader());
    thread.setUncaughtExceptionHandler(
        (dying, thrown) -> {
          try {
            thrown.printStackTrace();
          } finally {
            Runtime.getRuntime().halt(1);
          }
        });
    thread.start();
  }

  private void serve() {
    while (true) {
      Channel.Message request = bridge.receive();
      try {
        bridge.send("done", handle(request), List.of());
      } catch (Throwable thrown) {
        int run = call == null ? -1 : call.run();
        // Whatever filled the heap goes with it.
        call = null;
        bridge.send("failed", FailureRelay.describe(thrown, run), List.of());
      }
    }
  }

  private Map<String, Object> handle(Channel.Message request) throws Exception {
    switch (request.op()) {
      case "describe" -> {
        return object(
            "functions",
            archive.describe().entrySet().stream()
                .map(
                    each ->
                        object(
                            "origin",
                            each.getKey(),
                            "signature",
                            SignatureCodec.write(each.getValue())))
                .toList());
      }
      case "plan" -> {
        return plan(request).describe();
      }
      case "start" -> call = new RunningCall(plan(request), request.header(), bridge);
      case "runs" -> requireNonNull(call).runAll(request);
      case "run" -> requireNonNull(call).runLarge();
      case "finish" -> requireNonNull(call).finish(request.get("ofTask").isTrue());
      default -> {
        requireNonNull(call).close();
        call = null;
      }
    }
    return object();
  }

  /** A helper exists only in the plan of the function that expands into it, so that comes first. */
  private RemoteContract plan(Channel.Message request) throws Exception {
    RemoteContract planned = null;
    for (Json step : request.get("steps").elements()) {
      TableFunction function =
          planned == null
              ? archive.function(request.get("origin").text())
              : ((Execution.Expansion) planned.execution())
                  .helpers()
                  .get(step.get("helper").integer());
      planned = new RemoteContract(step, new Questions(bridge, step.get("answers")));
      planned.complete(function);
    }
    return requireNonNull(planned);
  }
}
