package dev.furrow.runner.host;

import static dev.furrow.data.JsonWriter.object;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.FunctionException;
import dev.furrow.data.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;

/** Exceptions on their way between the function and the engine. */
final class FailureRelay {
  private static final int MOST_LINES = 100;

  /** The engine keeps the refusal itself, with its place in the user's text. */
  private static final class Refusal extends FunctionException {
    private static final long serialVersionUID = 1L;
    private final int id;

    Refusal(Json answer) {
      super(answer.get("message").text());
      this.id = answer.get("refusal").integer();
    }
  }

  private FailureRelay() {}

  static void check(Json answer) {
    if (answer.has("refusal")) {
      throw new Refusal(answer);
    }
    if (answer.has("misuse")) {
      throw new IllegalStateException(answer.get("misuse").text());
    }
  }

  static Map<String, Object> describe(Throwable thrown, int run) {
    Map<String, Object> failure =
        object(
            "run",
            run,
            "message",
            thrown instanceof FunctionException
                ? String.valueOf(thrown.getMessage())
                : trace(thrown),
            "outOfMemory",
            thrown instanceof OutOfMemoryError);
    if (thrown instanceof Refusal refusal) {
      failure.put("refusal", refusal.id);
    }
    return failure;
  }

  /** Without the runner's own frames. */
  private static String trace(Throwable thrown) {
    var text = new StringWriter();
    thrown.printStackTrace(new PrintWriter(text));
    return text.toString()
        .lines()
        .filter(
            line ->
                !line.matches(
                    "\\s+at (dev\\.furrow\\.(runner|data)\\.|java\\.base/java\\.lang\\.Thread\\.run).*"))
        .limit(MOST_LINES)
        .collect(joining("\n"))
        .replace("at installed//", "at ");
  }
}
