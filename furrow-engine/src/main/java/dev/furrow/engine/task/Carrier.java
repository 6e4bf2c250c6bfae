package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies columns from emitted rows. It notes their numbers, and copies many at a time. */
final class Carrier {
  private final List<Integer> sources = new ArrayList<>();
  private final List<Values> targets = new ArrayList<>();
  private int[] pending = new int[64];
  private int count;
  private @Nullable Batch batch;

  void carry(int source, Values target) {
    sources.add(source);
    targets.add(target);
  }

  boolean isIdle() {
    return targets.isEmpty();
  }

  void add(BatchRow row) {
    if (row.batch != batch) {
      settle();
      batch = row.batch;
    }
    if (count == pending.length) {
      pending = Arrays.copyOf(pending, 2 * count);
    }
    pending[count++] = row.row;
  }

  void addNull() {
    settle();
    targets.forEach(Values::addNull);
  }

  /** Copies now, as it must before the rows' batch changes. */
  void settle() {
    for (int i = 0; count > 0 && i < targets.size(); i++) {
      targets.get(i).addRows(requireNonNull(batch).column(sources.get(i)), pending, 0, count);
    }
    count = 0;
  }
}
