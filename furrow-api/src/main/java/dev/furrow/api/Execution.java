package dev.furrow.api;

import java.util.List;
import java.util.Map;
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

  /**
   * The call becomes a plan of its own, as a SQL procedure's does. Annotations split it in the same
   * way.
   *
   * @param body a procedure's body. It reads each input, and assigns each output, by the name in
   *     the signature, which for an only output is {@code o}. An output that declares no columns
   *     has those that the body gives it
   * @param scalars the SQL expression for each {@code $name} in the body, such as {@link
   *     Literal#sql}
   * @param helpers functions that only this body can call
   */
  record Expansion(String body, Map<String, String> scalars, List<TableFunction> helpers)
      implements Execution {
    public Expansion {
      scalars = Map.copyOf(scalars);
      helpers = List.copyOf(helpers);
    }
  }

  static Expansion expand(String body, Map<String, String> scalars, TableFunction... helpers) {
    return new Expansion(body, scalars, List.of(helpers));
  }

  static PerRow perRow(Factory<RowFunction> function) {
    return new PerRow(function);
  }

  static PerGroup perGroup(Factory<PartitionFunction> function) {
    return new PerGroup(function, Optional.empty());
  }
}
