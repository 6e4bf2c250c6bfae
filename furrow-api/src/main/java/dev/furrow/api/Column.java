package dev.furrow.api;

/** A handle by which a {@link Row} is read or a {@link RowWriter} is set. */
public interface Column {
  String name();

  SqlType type();
}
