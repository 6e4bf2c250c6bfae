package dev.furrow.api;

import java.util.Optional;

/** How a planned call runs. Furrow makes one instance for each task and calls it on one thread. */
public sealed interface Execution {
  /** Makes a task's instance, which may keep state. Furrow closes it if it is AutoCloseable. */
  @FunctionalInterface
  interface Factory<T> {
    T create(Task task) throws Exception;
  }

  /** Each row of one input goes to some instance. Any other input is a DIMENSION. */
  record PerRow(Factory<RowFunction> function) implements Execution {}

  /** Each group goes to one instance, whole and in order. */
  record PerGroup(Factory<PartitionFunction> function, Optional<Factory<Combiner>> combiner)
      implements Execution {
    /** Lets Furrow shrink groups before they move. */
    public PerGroup withCombiner(Factory<Combiner> factory) {
      return new PerGroup(function, Optional.of(factory));
    }
  }

  static PerRow perRow(Factory<RowFunction> function) {
    return new PerRow(function);
  }

  static PerGroup perGroup(Factory<PartitionFunction> function) {
    return new PerGroup(function, Optional.empty());
  }
}
