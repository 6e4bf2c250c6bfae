package dev.furrow.runner.host;

import static dev.furrow.data.JsonWriter.object;

import dev.furrow.api.FunctionException;
import dev.furrow.data.Json;
import dev.furrow.data.JsonWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Asks the engine's contract. A task's runner is given the answers of plan time, so that it plans
 * again without asking.
 */
final class Questions {
  private final Bridge bridge;
  private final Map<String, Json> known = new HashMap<>();

  Questions(Bridge bridge, Json answers) {
    this.bridge = bridge;
    answers.elements().forEach(pair -> known.put(pair.get("question").text(), pair.get("answer")));
  }

  /** The members are names and values in turn. */
  Json ask(String what, Object... members) {
    Map<String, Object> question = object("what", what);
    question.putAll(object(members));
    String text = JsonWriter.write(question);
    Json answer = known.get(text);
    if (answer == null) {
      return bridge.ask("ask", object("question", text), List.of()).header();
    }
    FailureRelay.check(answer);
    return answer;
  }

  /** For a question whose answer is always a refusal. */
  FunctionException refusal(String what, Object... members) {
    try {
      ask(what, members);
    } catch (FunctionException e) {
      return e;
    }
    throw new IllegalStateException(what + " was not refused");
  }
}
