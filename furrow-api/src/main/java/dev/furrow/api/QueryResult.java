package dev.furrow.api;

import java.util.List;

/** The streaming result of {@link Task#query}. */
public interface QueryResult extends AutoCloseable {
  List<Column> columns();

  RowCursor rows();

  @Override
  void close();
}
