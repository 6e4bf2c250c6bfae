package dev.furrow.engine.plan;

import dev.furrow.api.Field;
import dev.furrow.engine.duckdb.Probes;
import java.util.List;

/** A table that Furrow provides to DuckDB. */
public sealed interface Relation extends Node {
  List<Field> fields();

  /** For EXPLAIN. */
  String name();

  /** A query that stands in for it while DuckDB plans. */
  default String probe() {
    return Probes.table(id(), fields());
  }

  enum Kind {
    /** A CTE or a view. */
    STATEMENT,
    /** Part of a procedure, which must not see the CTEs of the statement that calls it. */
    PROCEDURE,
    /** A table of DuckDB's in a join, which costs no more to read again than to keep. */
    TABLE
  }

  record Query(int id, String name, Kind kind, From from, List<Field> fields) implements Relation {
    @Override
    public int depth() {
      return from.depth();
    }

    @Override
    public List<Node> reads() {
      return List.copyOf(from.table().sources());
    }
  }

  /** One output of a call or a loop. */
  record Result(int id, String name, Node source, int index, List<Field> fields)
      implements Relation {
    @Override
    public int depth() {
      return source.depth();
    }

    @Override
    public List<Node> reads() {
      return List.of(source);
    }
  }

  /**
   * A routine's parameter, or a loop's variable as a round finds it. {@code like} gives its size.
   */
  record Variable(int id, int depth, String name, From like, List<Field> fields)
      implements Relation {
    @Override
    public List<Node> reads() {
      return List.of();
    }
  }
}
