package dev.furrow.engine.optimize;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Execution;
import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Operator.Shape;
import dev.furrow.engine.plan.Operator.Sources;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Builds the operators. A relation that is scanned once streams into its reader, or becomes part of
 * its text; one that is scanned more often is stored first.
 */
final class BuildOperators {
  /** Stands for a pruned column, so that a fault in pruning can never pass for a NULL. */
  private static final String PRUNED = "error('internal error: a pruned column was read')";

  private final ColumnUses uses;
  private final AtomicInteger ids;
  private final Map<Integer, Operator.Store> stores = new HashMap<>();

  /** Collects what one query reads. */
  private static final class Reads {
    private final List<Operator.Feed> feeds = new ArrayList<>();
    private final Map<Integer, Operator.Store> tables = new TreeMap<>();
    private final Map<View, String> views = new HashMap<>();
  }

  BuildOperators(ColumnUses uses, AtomicInteger ids) {
    this.uses = uses;
    this.ids = ids;
  }

  Operator.Query statement(Body body) {
    return query(body, new Shape(List.of(), List.of(), outline(body)));
  }

  private Operator.Query query(Body body, Shape shape) {
    var reads = new Reads();
    return query(filled(body, reads), body.schema(), reads, shape);
  }

  private Operator.Query query(SqlText sql, String schema, Reads reads, Shape shape) {
    return new Operator.Query(
        ids.incrementAndGet(),
        new Operator.Text(sql, Map.copyOf(reads.views), schema),
        new Sources(List.copyOf(reads.feeds), List.copyOf(reads.tables.values())),
        shape,
        true);
  }

  private SqlText filled(Body body, Reads reads) {
    body.views()
        .forEach(
            (view, relation) -> {
              if (uses.scans(body, relation) || !reads.views.containsKey(view)) {
                reads.views.put(view, exposed(body, relation, reads).toString());
              }
            });
    return body.text().fill(id -> SqlText.of("(", exposed(body, body.table(id), reads), ")"));
  }

  /** A query with all of a relation's columns. */
  private SqlText exposed(Body reader, Relation relation, Reads reads) {
    Probes.Use use = uses.of(relation);
    if (!uses.scans(reader, relation)) {
      return SqlText.of(relation.probe());
    }
    List<Integer> columns = use.columns();
    var list = new StringJoiner(", ", "SELECT ", " FROM ");
    for (int i = 0; i < relation.fields().size(); i++) {
      Field field = relation.fields().get(i);
      String column = "c" + columns.indexOf(i);
      String value =
          columns.contains(i) && relation instanceof Relation.Call
              ? Wire.decode(column, field.type())
              : Wire.typed(columns.contains(i) ? column : PRUNED, field.type());
      list.add(value + " AS " + Sql.identifier(field.name()));
    }
    if (use.scans() == 1) {
      return SqlText.of(list, narrowed(relation, reads));
    }
    Operator.Store store = store(relation);
    reads.tables.put(store.id(), store);
    return SqlText.of(list, store.table());
  }

  /** A table of the columns that are read. */
  private SqlText narrowed(Relation relation, Reads reads) {
    if (relation instanceof Relation.Call call) {
      var feed = new Operator.Feed("furrow_stream_" + ids.incrementAndGet(), run(call));
      reads.feeds.add(feed);
      return SqlText.of("temp.main.", feed.view());
    }
    return SqlText.of("(", filled(uses.narrowed((Relation.Query) relation), reads), ")");
  }

  private Operator.Store store(Relation relation) {
    Operator.Store store = stores.get(relation.id());
    if (store == null) {
      String table = "temp.main.furrow_table_" + ids.incrementAndGet();
      var reads = new Reads();
      SqlText sql =
          SqlText.of("CREATE TEMPORARY TABLE ", table, " AS FROM ", narrowed(relation, reads));
      String schema = relation instanceof Relation.Query query ? query.from().table().schema() : "";
      String detail =
          relation instanceof Relation.Query query ? outline(query.from().table()) : name(relation);
      Operator.Query filling =
          query(sql, schema, reads, new Shape(List.of(), List.of(), "FROM " + detail));
      store =
          new Operator.Store(
              ids.incrementAndGet(),
              table,
              filling,
              name(relation) + " is computed once and read more often");
      stores.put(relation.id(), store);
    }
    return store;
  }

  private Operator.Run run(Relation.Call call) {
    List<Operator.Port> ports = new ArrayList<>();
    for (InputLayout layout : uses.layouts(call)) {
      Relation.CallInput input = call.inputs().get(ports.size());
      Operator rows = query(layout.query(), layout.shape(outline(input.from().table())));
      ports.add(layout.port(enforce(layout.port(rows), call, input.need())));
    }
    List<Integer> outputs = uses.of(call).columns();
    List<SqlType> types = outputs.stream().map(column -> call.fields().get(column).type()).toList();
    return new Operator.Run(
        ids.incrementAndGet(),
        call.planned().spec(),
        ports,
        outputs,
        types.isEmpty() ? List.of(SqlType.INTEGER) : types);
  }

  /** Settles place and order together, since moving rows loses their order. */
  private Operator enforce(Operator.Port port, Relation.Call call, Relation.Need need) {
    Operator rows = port.rows();
    Properties required = port.requires();
    if (rows.delivers().spreadMeets(required) && rows.delivers().orderMeets(required)) {
      return rows;
    }
    boolean combines =
        call.planned().execution() instanceof Execution.PerGroup perGroup
            && perGroup.combiner().isPresent()
            && call.inputs().size() == 1
            && required.order().isEmpty()
            && !required.keys().isEmpty();
    Operator moved =
        combines ? new Operator.Combine(ids.incrementAndGet(), call.planned().spec(), port) : rows;
    var exchange =
        new Operator.Exchange(
            ids.incrementAndGet(), moved, required.spread(), required.keys(), need.reason());
    if (exchange.delivers().orderMeets(required)) {
      return exchange;
    }
    String order =
        need.order().stream()
            .map(term -> term.term().field().name() + (term.descending() ? " DESC" : ""))
            .collect(joining(", "));
    String detail = order.isEmpty() ? "into groups" : "each group by " + order;
    return new Operator.Sort(
        ids.incrementAndGet(), exchange, required.groups(), required.order(), detail);
  }

  /** The user's text, with each of Furrow's tables by its name. */
  private static String outline(Body body) {
    return body.text().fill(id -> SqlText.of(name(body.table(id)))).toString();
  }

  private static String name(Relation relation) {
    return relation instanceof Relation.Call call
        ? call.planned().spec().function() + "(...)"
        : ((Relation.Query) relation).name();
  }
}
