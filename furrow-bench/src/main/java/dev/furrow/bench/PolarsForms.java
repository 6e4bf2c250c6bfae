package dev.furrow.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;

/** The forms in polars_peer.py that are worth a run, for each workload and size of group. */
final class PolarsForms {
  private PolarsForms() {}

  /** Left out are those that take several times as long: sorting all rows for large groups, say. */
  static List<Entrant> of(
      String rival, Workload workload, Clicks keys, Path file, Function<String, Runner> polars) {
    boolean isPaths = workload.equals(Workload.MATCH_PATH);
    List<String> forms;
    if (keys == Clicks.PAIRS) {
      forms = List.of(isPaths ? "candidates streaming" : "sort in-memory");
    } else {
      forms = List.of("groups streaming", isPaths ? "groups in-memory" : "window in-memory");
    }
    return forms.stream()
        .map(
            form ->
                Entrant.byLength(
                    rival + ", " + form.replace(" ", ", "),
                    polars.apply(workload.name() + " " + form + " " + file)))
        .toList();
  }
}
