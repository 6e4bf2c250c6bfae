package dev.furrow.engine.schedule;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement's result, as DuckDB prints it. */
public interface Rows extends AutoCloseable {
  /** False for a statement that only changes something. It has ended already. */
  boolean isQuery();

  /** Of a statement that has ended and is no query. */
  Rows NONE =
      new Rows() {
        @Override
        public boolean isQuery() {
          return false;
        }

        @Override
        public List<String> names() {
          return List.of();
        }

        @Override
        public List<String> typeNames() {
          return List.of();
        }

        @Override
        public List<List<@Nullable String>> next() {
          return List.of();
        }

        @Override
        public void close() {}
      };

  List<String> names();

  List<String> typeNames();

  /** Some rows, or none at the end. A failure is thrown, and never looks like the end. */
  List<List<@Nullable String>> next();

  /** The rest of a small result. */
  default List<List<@Nullable String>> all() {
    List<List<@Nullable String>> rows = new ArrayList<>();
    for (var some = next(); !some.isEmpty(); some = next()) {
      rows.addAll(some);
    }
    return rows;
  }

  @Override
  void close();
}
