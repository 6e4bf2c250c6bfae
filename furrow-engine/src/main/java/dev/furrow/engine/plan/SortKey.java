package dev.furrow.engine.plan;

import java.io.Serializable;

/**
 * A column of a batch to compare rows by.
 *
 * @param floating whether the column holds the bits of doubles
 */
public record SortKey(int column, boolean floating, boolean descending, boolean nullsFirst)
    implements Serializable {
  SortKey on(int other) {
    return new SortKey(other, floating, descending, nullsFirst);
  }
}
