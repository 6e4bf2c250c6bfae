package dev.furrow.engine.plan;

import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.error.Place;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.storage.Bucketing;
import dev.furrow.engine.storage.FileRead;
import dev.furrow.engine.storage.Layout;
import dev.furrow.engine.storage.TableRead;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step of a finished plan. */
public sealed interface Operator extends Serializable {
  int id();

  /** The columns of its batches. */
  List<SqlType> types();

  List<Operator> inputs();

  Properties delivers();

  /** As {@link Node#depth}. */
  int depth();

  /** Its name in EXPLAIN and furrow_profile(). */
  default String name() {
    return getClass().getSimpleName();
  }

  String detail();

  /** Where rows are kept between stages. */
  record Slot(int operator, int index) implements Serializable {}

  /** Rows that an earlier stage has kept, and that can be read any number of times. */
  sealed interface Stored extends Operator {
    default Slot slot() {
      return new Slot(id(), 0);
    }
  }

  /** What an operator's rows are like. */
  record Shape(List<SqlType> types, Properties delivers, int depth, String detail)
      implements Serializable {}

  /** An operator that is told its shape. */
  sealed interface Shaped extends Operator {
    Shape shape();

    @Override
    default List<SqlType> types() {
      return shape().types;
    }

    @Override
    default Properties delivers() {
      return shape().delivers;
    }

    @Override
    default int depth() {
      return shape().depth;
    }

    @Override
    default String detail() {
      return shape().detail;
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
    default int depth() {
      return input().depth();
    }
  }

  /**
   * What DuckDB is given: the SQL, what each view stands for, and the schema to search first.
   *
   * @param statement its place in a body, if it is just one statement there
   */
  record Text(SqlText sql, Map<View, String> views, String schema, @Nullable Place statement)
      implements Serializable {}

  /** Rows that SQL reads, once, as a view of this name. */
  record Feed(String view, Operator rows) implements Serializable {
    public String table() {
      return "temp.main." + view;
    }
  }

  /**
   * Reads a laid-out table, with a partition for each bucket. Its batches may lack the read's last
   * columns, which then only say how it is ordered.
   *
   * @param order what it promises of the table's order
   */
  record Scan(int id, TableRead read, Bucketing bucketing, List<Layout.Sort> order, Shape shape)
      implements Shaped {
    @Override
    public List<Operator> inputs() {
      return List.of();
    }

    public Scan withParts(List<TableRead.Part> parts) {
      return new Scan(id, read.withParts(parts), bucketing, order, shape);
    }

    /** Those that have files to read. */
    public Map<Integer, TableRead> buckets() {
      Bucketing stored = read.table().layout().clustering();
      return read.parts().stream()
          .collect(
              Collectors.groupingBy(
                  part -> bucketing.bucketOf(part.file().cell(), stored),
                  Collectors.collectingAndThen(Collectors.toList(), read::withParts)));
    }
  }

  /** Reads a user's files, a piece in each task. Only SQL reads it, so it has no batches. */
  record FileScan(int id, FileRead read, Shape shape) implements Shaped {
    @Override
    public List<Operator> inputs() {
      return List.of();
    }

    @Override
    public String name() {
      return "Scan";
    }
  }

  /**
   * Relational work, run whole by DuckDB on all threads. The statement itself has no types.
   *
   * @param tables the stores and scans that its text reads by itself
   * @param inSession whether it runs on the session's connection, which has room for one at a time
   */
  record Query(
      int id, Text text, List<Feed> feeds, List<Operator> tables, Shape shape, boolean inSession)
      implements Shaped {
    @Override
    public List<Operator> inputs() {
      return Stream.concat(tables.stream(), feeds.stream().map(Feed::rows)).toList();
    }

    @Override
    public String name() {
      return "Sql";
    }
  }

  /** Relational work that each task runs on its own partition. */
  record PartQuery(int id, SqlText sql, List<Feed> feeds, Shape shape) implements Shaped {
    @Override
    public List<Operator> inputs() {
      return feeds.stream().map(Feed::rows).toList();
    }

    @Override
    public String name() {
      return "Sql";
    }
  }

  /** Picks columns, without copying them. */
  record Project(int id, Operator input, List<Integer> columns, Shape shape) implements Shaped {
    @Override
    public List<Operator> inputs() {
      return List.of(input);
    }
  }

  /** Keeps rows in DuckDB that are read more than once. Its input creates the temporary table. */
  record Store(int id, String table, Query input, String detail) implements Step {}

  /** Runs a function's combiner on parts of groups. */
  record Combine(int id, CallSpec call, Port port) implements Step {
    @Override
    public Operator input() {
      return port.rows;
    }

    @Override
    public String detail() {
      return call.function() + " shrinks its groups before they move";
    }
  }

  enum Move {
    /** Into new partitions by the hash of keys; or, with no keys, anyhow. */
    REPARTITION("Repartition"),
    /** Each partition into {@link Exchange#SPLITS} by more keys. */
    PARTIAL_REPARTITION("PartialRepartition"),
    /** Undoes a partial repartition. */
    PARTIAL_MERGE("PartialMerge"),
    GATHER("Gather"),
    BROADCAST("Broadcast"),
    /** Leaves the rows where they are, and as they are ordered. */
    KEEP("Buffer");

    private final String label;

    Move(String label) {
      this.label = label;
    }
  }

  /** Moves or keeps rows, and ends a stage. */
  record Exchange(
      int id, Operator input, Move move, List<SortKey> keys, Properties delivers, String detail)
      implements Step, Stored {
    public static final int SPLITS = 16;

    @Override
    public String name() {
      return move.label;
    }
  }

  /** Brings each partition's groups together, and orders each group. */
  record Sort(int id, Operator input, Demand demand) implements Step {
    public List<SortKey> groups() {
      return Demand.compared(demand.groups());
    }

    public List<SortKey> order() {
      return Demand.compared(demand.order());
    }

    @Override
    public Properties delivers() {
      return new Properties(input.delivers().placement(), demand.ordering());
    }

    @Override
    public String detail() {
      String what = demand.groups().isEmpty() ? "each partition" : "each group";
      return demand.order().isEmpty()
          ? "into groups by " + Demand.names(demand.groups())
          : what + " by " + Demand.names(demand.order());
    }
  }

  /** One input of a function. */
  record Port(Operator rows, Demand demand) implements Serializable {
    /** The column of each of a run's keys. */
    public List<Integer> keyValues() {
      return Demand.columns(demand.runs().keys());
    }
  }

  /**
   * One output of a call that is read.
   *
   * @param columns the output's columns that are read; with none, its batches hold one filler
   * @param passed for each of those that passes through, its column in its input's batches
   */
  record Product(int output, List<Integer> columns, Map<Integer, Integer> passed, Shape shape)
      implements Serializable {}

  /**
   * The plan of one run: a parameter for each port, and a result for each product.
   *
   * @param needsDatabase whether it names a table, or anything else that no executor has
   */
  record Routine(
      List<Given> parameters, List<Operator> results, boolean inSession, boolean needsDatabase)
      implements Serializable {}

  /**
   * A query that gives a row which breaks a promise, if there is one.
   *
   * @param input the port whose rows it reads as {@code furrow_in}
   * @param product the product whose rows it reads as {@code furrow_out}
   */
  record Check(String promise, int input, int product, String sql) implements Serializable {}

  /** Runs a call. With several products it ends a stage, and is read through {@link Result}. */
  record Run(
      int id,
      CallSpec call,
      List<Port> ports,
      List<Product> products,
      @Nullable Routine routine,
      List<Check> checks)
      implements Shaped {
    @Override
    public Shape shape() {
      return products.get(0).shape;
    }

    @Override
    public List<Operator> inputs() {
      return ports.stream().map(Port::rows).toList();
    }

    @Override
    public String name() {
      return call.operator();
    }
  }

  /** Rows that a loop or a routine provides to its body. */
  record Given(int id, Shape shape) implements Shaped, Stored {
    @Override
    public List<Operator> inputs() {
      return List.of();
    }

    @Override
    public String name() {
      return "Variable";
    }
  }

  /** One output of a loop, or of a call with several. */
  record Result(int id, Operator source, int index, Shape shape) implements Shaped, Stored {
    @Override
    public List<Operator> inputs() {
      return List.of(source);
    }

    @Override
    public Slot slot() {
      return new Slot(source.id(), index);
    }

    @Override
    public String name() {
      return "Output";
    }
  }

  record Carried(Given variable, Stored initial, Stored next) implements Serializable {}

  /** As {@link Node.Loop}. It is a stage, and is read through {@link Result}. */
  record Loop(
      int id,
      int inner,
      List<Carried> carried,
      Stored condition,
      List<Stored> results,
      Node.Cap cap,
      Shape shape)
      implements Shaped {
    /** What each round computes. */
    public List<Operator> round() {
      return Stream.<Stream<? extends Operator>>of(
              carried.stream().map(Carried::next), results.stream(), Stream.of(condition))
          .<Operator>flatMap(each -> each)
          .toList();
    }

    @Override
    public List<Operator> inputs() {
      return Stream.concat(carried.stream().map(Carried::initial), round().stream()).toList();
    }
  }
}
