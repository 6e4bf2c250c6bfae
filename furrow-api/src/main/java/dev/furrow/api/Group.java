package dev.furrow.api;

/** The rows that share a key, valid during one {@link PartitionFunction#process}. */
public interface Group {
  /** The key's values, read by {@link Input#keys}. */
  Row key();

  /** The group's rows in the first input. */
  RowCursor rows();

  /**
   * The group's rows in an input: none if it lacks the key, and all of a DIMENSION. Within a group
   * each call returns the same cursor.
   */
  RowCursor rows(Input input);
}
