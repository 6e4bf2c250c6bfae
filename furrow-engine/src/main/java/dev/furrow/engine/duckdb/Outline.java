package dev.furrow.engine.duckdb;

import java.util.List;

/**
 * As much of a query's plan as the placement of rows depends on. Wherever a list says where columns
 * come from, it has an input's column for each copy, and -1 for each computed value.
 */
public sealed interface Outline {
  int width();

  /** One of Furrow's tables, with all of its columns. */
  record Source(int relation, int width) implements Outline {}

  record Constants(int width) implements Outline {}

  /** Works row by row, in order. {@code everyRow}: whether each row comes out exactly once. */
  record Select(Outline input, List<Integer> from, boolean everyRow) implements Outline {
    @Override
    public int width() {
      return from.size();
    }
  }

  /**
   * An aggregate, a DISTINCT or windows.
   *
   * @param keys each set of columns whose equal rows it must see together
   * @param steady whether the order of its input cannot change its result
   */
  record Group(Outline input, List<List<Integer>> keys, List<Integer> from, boolean steady)
      implements Outline {
    @Override
    public int width() {
      return from.size();
    }
  }

  /** A column of each side. */
  record Equality(int left, int right) {}

  /**
   * Gives both sides' columns.
   *
   * @param keepsLeft whether a left row's fate depends on its having no match, or on all its
   *     matches
   * @param byKey whether only equal keys can decide a row's fate. NOT IN also minds any NULL
   */
  record Join(
      Outline left,
      Outline right,
      List<Equality> equalities,
      boolean keepsLeft,
      boolean keepsRight,
      boolean byKey)
      implements Outline {
    @Override
    public int width() {
      return left.width() + right.width();
    }
  }

  /** UNION ALL. */
  record Union(List<Outline> inputs) implements Outline {
    @Override
    public int width() {
      return inputs.get(0).width();
    }
  }
}
