package dev.furrow.api;

/** An output of a call, at plan time. Columns stand in the order in which they are declared. */
public interface Output {
  /** The name that the signature gives this output. */
  String name();

  /** Adds a column that the function sets with a {@link RowWriter}. */
  Column add(String name, SqlType type);

  /**
   * Adds all of an input's columns. They may be of any type, and are copied in bulk from the row
   * given to {@link RowWriter#emit(Row)}.
   */
  void passThrough(Input input);

  /** Adds one of an input's columns, as {@link #passThrough(Input)} does. */
  void passThrough(Input input, String column);

  /** Adds an input's PARTITION BY expressions, which Furrow fills with each group's key. */
  void addKeys(Input input);

  /** As {@link Contract#declare}, with promises, SIZE and MERGE being about this output. */
  void declare(Annotation annotation);
}
