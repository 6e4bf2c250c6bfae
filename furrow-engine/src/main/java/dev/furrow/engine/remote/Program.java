package dev.furrow.engine.remote;

import dev.furrow.api.Field;
import dev.furrow.engine.contract.Outside;
import java.util.List;

/**
 * A planned call of {@code stream}.
 *
 * @param words each a string, or a path, which an executor maps to its own copy of an installed
 *     file
 * @param eachGroup whether every group starts it anew
 */
public record Program(
    List<Object> words, List<Field> inputs, List<Field> outputs, boolean arrow, boolean eachGroup)
    implements Outside.Work {
  List<String> command() {
    return words.stream().map(Object::toString).toList();
  }
}
