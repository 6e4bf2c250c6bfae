package dev.furrow.engine.bind;

import dev.furrow.api.Signature;
import dev.furrow.api.Signature.Parameter;
import dev.furrow.api.Signature.Presence;
import dev.furrow.engine.parse.Call;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Matches a call's inputs to the signature's: by alias where one fits, else by position. */
final class InputOrder {
  private InputOrder() {}

  static List<Call.On> of(Signature signature, Call call) {
    List<Parameter> declared = signature.inputs();
    List<Call.On> left = new ArrayList<>(call.inputs());
    if (left.size() > declared.size()) {
      throw left.get(declared.size())
          .keyword()
          .error(
              "%s takes at most %d ON, not %d"
                  .formatted(signature.name(), declared.size(), left.size()));
    }
    Map<Parameter, Call.On> named = new HashMap<>();
    for (Parameter input : declared) {
      left.stream()
          .filter(
              on ->
                  on.alias()
                      .filter(alias -> alias.name().equalsIgnoreCase(input.name()))
                      .isPresent())
          .findFirst()
          .ifPresent(on -> named.put(input, on));
    }
    left.removeAll(named.values());
    List<Call.On> ordered = new ArrayList<>();
    for (Parameter input : declared) {
      Call.On on = named.containsKey(input) || left.isEmpty() ? named.get(input) : left.remove(0);
      if (on != null) {
        ordered.add(on);
      } else if (input.presence() == Presence.REQUIRED || ordered.size() < call.inputs().size()) {
        throw call.name()
            .error(
                "%s needs another ON, for its input %s (%s)"
                    .formatted(signature.name(), input.name(), input.help()));
      }
    }
    return ordered;
  }
}
