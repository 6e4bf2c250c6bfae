package dev.furrow.api;

import java.util.List;

/**
 * What a function needs of its inputs, and what it promises of its output. A false promise gives
 * wrong answers; a missing one costs only time.
 */
public sealed interface Annotation {
  /** How finely rows are split between runs. */
  sealed interface Split {
    /** NONE: not split. */
    record None() implements Split {}

    /** Whether this splits at least as finely as another. */
    default boolean refines(Split coarse) {
      if (this instanceof By more && coarse instanceof By fewer) {
        return fewer.columns().stream()
            .allMatch(column -> more.columns().stream().anyMatch(column::equalsIgnoreCase));
      }
      return coarse instanceof None || this instanceof Any;
    }

    /** ANY: split anyhow, down to single rows. */
    record Any() implements Split {}

    /** Split by the values of these columns. */
    record By(List<String> columns) implements Split {
      public By {
        columns = nonEmpty(columns);
      }
    }
  }

  /** A column to sort by. NULLs come last. */
  record Sort(String column, boolean descending) {}

  /**
   * PARTITION: the coarsest (MINPART) and the finest (MAXPART) split that a partition function
   * accepts. It decides when the call has no PARTITION BY. A finest split of NONE gives every run
   * the whole input. A run may get several values of the finest split, but only one of the
   * coarsest.
   */
  record Partition(Input input, Split coarsest, Split finest) implements Annotation {
    public Partition {
      if (!finest.refines(coarsest)) {
        throw new IllegalArgumentException("MAXPART must be at least as fine as MINPART");
      }
    }
  }

  /** EXPECTED GROUPING: within a run, rows that are equal in these columns arrive together. */
  record ExpectGrouping(Input input, List<String> columns) implements Annotation {
    public ExpectGrouping {
      columns = nonEmpty(columns);
    }
  }

  /**
   * EXPECTED SORTING: a run's rows arrive in this order, after any expected grouping. The call's
   * ORDER BY then breaks ties.
   */
  record ExpectSorting(Input input, List<Sort> order) implements Annotation {
    public ExpectSorting {
      order = nonEmpty(order);
    }
  }

  /**
   * KEY(o = t): the columns that the input is split by hold only values that the run was given. If
   * it is split anyhow, these are the columns that pass through.
   */
  record KeepsKey(Input input) implements Annotation {}

  /**
   * KEY(o(cols) -> t(cols)): rows equal in the output columns stem from rows equal in the input's.
   */
  record DerivesKey(List<String> outputColumns, Input input, List<String> inputColumns)
      implements Annotation {
    public DerivesKey {
      outputColumns = nonEmpty(outputColumns);
      inputColumns = nonEmpty(inputColumns);
    }
  }

  /** PRESERVE ORDER: rows leave in the order in which they arrived. */
  record PreservesOrder(Input input) implements Annotation {}

  /** ENSURE GROUPING: a run emits rows that are equal in these columns together. */
  record EnsuresGrouping(List<String> columns) implements Annotation {
    public EnsuresGrouping {
      columns = nonEmpty(columns);
    }
  }

  /** ENSURE SORTING: a run emits its rows in this order, within any groups that it ensures. */
  record EnsuresSorting(List<Sort> order) implements Annotation {
    public EnsuresSorting {
      order = nonEmpty(order);
    }
  }

  /** SIZE: about this many rows come out for each row of the input. A hint. */
  record Size(double factor, Input input) implements Annotation {
    public Size {
      checkFactor(factor);
    }
  }

  /** RUNTIMEAPPROX: a row of the input costs about this many times a plain copy. A hint. */
  record RuntimeApprox(double factor, Input input) implements Annotation {
    public RuntimeApprox {
      checkFactor(factor);
    }
  }

  /** DETERM(0): two runs on the same rows may differ. */
  record Nondeterministic() implements Annotation {}

  /**
   * MERGE: the result is this query, which reads all runs' rows as a table with the output's name.
   */
  record Merge(String query) implements Annotation {}

  private static <T> List<T> nonEmpty(List<T> columns) {
    if (columns.isEmpty()) {
      throw new IllegalArgumentException("an annotation needs at least one column");
    }
    return List.copyOf(columns);
  }

  private static void checkFactor(double factor) {
    if (!Double.isFinite(factor) || factor < 0) {
      throw new IllegalArgumentException("a factor must be 0 or more, not " + factor);
    }
  }
}
