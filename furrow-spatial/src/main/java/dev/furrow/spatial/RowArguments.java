package dev.furrow.spatial;

import static java.util.Objects.requireNonNull;

import dev.furrow.spatial.shape.Shape;
import org.jspecify.annotations.Nullable;

/** Those of one row. */
final class RowArguments {
  private final @Nullable Object[] values;

  RowArguments(@Nullable Object[] values) {
    this.values = values;
  }

  boolean isNull(int index) {
    return values[index] == null;
  }

  Shape shape(int index) {
    return (Shape) requireNonNull(values[index]);
  }

  double number(int index) {
    return (Double) requireNonNull(values[index]);
  }

  long integer(int index) {
    return (Long) requireNonNull(values[index]);
  }

  String text(int index) {
    return (String) requireNonNull(values[index]);
  }
}
