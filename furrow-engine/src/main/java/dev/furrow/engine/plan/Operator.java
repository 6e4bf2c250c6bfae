package dev.furrow.engine.plan;

import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Properties.Spread;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A step of a finished plan. */
public sealed interface Operator extends Serializable {
  int id();

  /** The columns of its batches. */
  List<SqlType> types();

  List<Operator> inputs();

  Properties delivers();

  /** Its name in EXPLAIN and furrow_profile(). */
  String name();

  String detail();

  /** What DuckDB is given: the SQL, what each view stands for, and the schema to search first. */
  record Text(SqlText sql, Map<View, String> views, String schema) implements Serializable {}

  /** Rows that SQL reads, once, as a view of this name. */
  record Feed(String view, Operator rows) implements Serializable {}

  /** What SQL reads of Furrow's. */
  record Sources(List<Feed> feeds, List<Store> tables) implements Serializable {}

  /** What SQL gives: no types for the statement itself, whose rows go to the user. */
  record Shape(List<SqlType> types, List<SortKey> order, String detail) implements Serializable {}

  /**
   * Relational work, run whole by DuckDB on all threads.
   *
   * @param inSession whether it runs on the session's connection, which has room for one at a time
   */
  record Query(int id, Text text, Sources sources, Shape shape, boolean inSession)
      implements Operator {
    @Override
    public List<SqlType> types() {
      return shape.types;
    }

    @Override
    public List<Operator> inputs() {
      return Stream.concat(sources.tables.stream(), sources.feeds.stream().map(Feed::rows))
          .toList();
    }

    @Override
    public Properties delivers() {
      return new Properties(Spread.ANYHOW, List.of(), List.of(), shape.order);
    }

    @Override
    public String name() {
      return "Sql";
    }

    @Override
    public String detail() {
      return shape.detail;
    }
  }

  /** An operator that passes on the columns of its one input. */
  sealed interface Step extends Operator {
    Operator input();

    @Override
    default List<SqlType> types() {
      return input().types();
    }

    @Override
    default List<Operator> inputs() {
      return List.of(input());
    }

    @Override
    default Properties delivers() {
      return Properties.NONE;
    }

    @Override
    default String name() {
      return getClass().getSimpleName();
    }
  }

  /** Keeps rows that are read more than once. Its input creates the temporary table. */
  record Store(int id, String table, Query input, String detail) implements Step {}

  /** Runs a function's combiner on parts of groups. */
  record Combine(int id, CallSpec call, Port port) implements Step {
    @Override
    public Operator input() {
      return port.rows;
    }

    public List<SortKey> keys() {
      return port.requires.keys();
    }

    @Override
    public String detail() {
      return call.function() + " shrinks its groups before they move";
    }
  }

  /** Moves rows, and ends a stage. With keys it scatters by their hash; else it keeps the order. */
  record Exchange(int id, Operator input, Spread spread, List<SortKey> keys, String detail)
      implements Step {
    @Override
    public Properties delivers() {
      return new Properties(
          spread, keys, List.of(), keys.isEmpty() ? input.delivers().order() : List.of());
    }

    @Override
    public String name() {
      return switch (spread) {
        case ANYHOW -> "Buffer";
        case BY_KEY -> "Repartition";
        case ONE_PLACE -> "Gather";
        case EVERYWHERE -> "Broadcast";
      };
    }
  }

  /** Brings each partition's groups together, and orders each group. */
  record Sort(int id, Exchange input, List<SortKey> groups, List<SortKey> order, String detail)
      implements Step {
    @Override
    public Properties delivers() {
      return new Properties(input.spread, input.keys, groups, order);
    }
  }

  /**
   * One input of a function.
   *
   * @param keyValues the column of each key's own value
   * @param passed for each output column that passes through, its column here
   */
  record Port(
      Operator rows, Properties requires, List<Integer> keyValues, Map<Integer, Integer> passed)
      implements Serializable {
    public Port withRows(Operator other) {
      return new Port(other, requires, keyValues, passed);
    }
  }

  /**
   * Runs a call.
   *
   * @param outputs the output columns that are read; with none, its batches hold one filler
   */
  record Run(int id, CallSpec call, List<Port> ports, List<Integer> outputs, List<SqlType> types)
      implements Operator {
    @Override
    public List<Operator> inputs() {
      return ports.stream().map(Port::rows).toList();
    }

    /** The input that streams from DuckDB while the function runs, if there is one. */
    public Optional<Query> streamed() {
      return inputs().stream().filter(Query.class::isInstance).map(Query.class::cast).findFirst();
    }

    /** The inputs that arrive in groups. */
    public List<Sort> sorted() {
      return inputs().stream().filter(Sort.class::isInstance).map(Sort.class::cast).toList();
    }

    @Override
    public Properties delivers() {
      return Properties.NONE;
    }

    @Override
    public String name() {
      return "Function";
    }

    @Override
    public String detail() {
      return call.function();
    }
  }
}
