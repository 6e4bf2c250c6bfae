package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.engine.bind.Environment;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.OutputContract;
import dev.furrow.engine.duckdb.Condition;
import dev.furrow.engine.duckdb.LogicalPlan;
import dev.furrow.engine.duckdb.Outline;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Probes.Use;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Ordering;
import dev.furrow.engine.plan.Placement;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.plan.Switches;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Goes from the statement inwards, and finds which columns and rows of each relation are read, and
 * how often. A filter sinks through SQL as far as DuckDB takes it, and through a call on its keys:
 *
 * <pre>
 * Sql(k = 7) - Function(by k) - Sql   =>   Sql(k = 7) - Function(by k) - Sql(k = 7)
 * </pre>
 */
final class Pruning {
  /** What is known of the readers of one relation. */
  private static final class Readers {
    private final Use use = new Use();
    private @Nullable List<Condition> conditions;
    private int depth;
    private boolean joined;
  }

  /** One input of a call, as it is read. */
  record Inlet(InputLayout layout, Reading reading) {}

  private final Environment environment;
  private final Switches switches;
  private final Map<Integer, Readers> readers = new HashMap<>();
  private final Map<Integer, Reading> queries = new HashMap<>();
  private final Map<Integer, List<Inlet>> inlets = new HashMap<>();
  private final Map<Integer, SortedMap<Integer, Relation.Result>> results = new HashMap<>();
  private final List<Node> visited = new ArrayList<>();
  private final TreeMap<Integer, Node> waiting = new TreeMap<>();
  private final Set<Reading> joined = Collections.newSetFromMap(new IdentityHashMap<>());

  Pruning(Environment environment) {
    this.environment = environment;
    this.switches = environment.switches();
  }

  List<Reading> apply(List<Body> statements) {
    List<Reading> roots =
        statements.stream()
            .map(
                body ->
                    read(
                        body,
                        body,
                        new Operator.Shape(List.of(), Properties.NONE, 0, Reading.describe(body))))
            .toList();
    visitAbove(0);
    return roots;
  }

  /** By falling id, so that all of a node's readers come before it. */
  private void visitAbove(int id) {
    while (!waiting.isEmpty() && waiting.lastKey() > id) {
      Node node = waiting.pollLastEntry().getValue();
      visited.add(node);
      if (node instanceof Relation.Query query) {
        Reading reading = narrowed(query);
        queries.put(query.id(), reading);
        if (readers(query).joined) {
          noteJoined(reading);
        }
      } else if (node instanceof Relation.Result result) {
        boolean copiesInner =
            !(result.source() instanceof Node.Call call) || call.routine().isPresent();
        if (copiesInner && columns(result).isEmpty()) {
          // Its batches are a choice of another's columns, among which there may be no filler.
          readers(result).use.add(List.of(0), 0);
        }
        results
            .computeIfAbsent(result.source().id(), unused -> new TreeMap<>())
            .put(result.index(), result);
        waiting.put(result.source().id(), result.source());
      } else if (node instanceof Node.Call call) {
        visit(call);
      } else if (node instanceof Node.Loop loop) {
        visit(loop);
      }
    }
  }

  private Reading narrowed(Relation.Query query) {
    List<Integer> columns = columns(query);
    var list = new StringJoiner(", ").setEmptyValue("0 AS c0");
    for (int i = 0; i < columns.size(); i++) {
      list.add(Sql.identifier(query.fields().get(columns.get(i)).name()) + " AS c" + i);
    }
    Body body = query.from().select(SqlText.of(list));
    List<Condition> conditions =
        conditions(query).stream().map(each -> each.renumbered(columns::indexOf)).toList();
    Body filtered = body.withText(Condition.filter(body.text(), conditions));
    // Its reader makes the tests anyway, so only rows that are kept in between need them here.
    return read(
        isShared(query) ? filtered : body,
        filtered,
        new Operator.Shape(
            types(query), Properties.NONE, query.depth(), Reading.describe(query.from().table())));
  }

  private void visit(Node.Loop loop) {
    for (Node.Carried carried : loop.carried()) {
      readers(carried.variable()).use.everything(carried.variable().fields().size(), 0);
      readAll(carried.initial(), loop.depth());
      readAll(carried.next(), loop.inner());
    }
    readAll(loop.condition(), loop.inner());
    for (Relation.Result result : results(loop)) {
      Relation inner = loop.results().get(result.index());
      // A variable's last value is the one that would have been handed on.
      boolean handedOn =
          loop.carried().stream().anyMatch(carried -> carried.next().id() == inner.id());
      add(inner, columns(result), handedOn ? 0 : 1, loop.inner());
    }
  }

  private void visit(Node.Call call) {
    boolean audited = switches.verify() && call.planned().promises();
    if (audited) {
      results(call).forEach(result -> readers(result).use.everything(result.fields().size(), 0));
    }
    call.routine()
        .ifPresent(
            routine -> {
              results(call)
                  .forEach(
                      result -> add(routine.results().get(result.index()), columns(result), 1, 0));
              routine.parameters().stream()
                  .filter(unused -> audited)
                  .forEach(
                      parameter -> readers(parameter).use.everything(parameter.fields().size(), 0));
              // The routine's own nodes lie between the call and its first parameter.
              routine.parameters().stream()
                  .findFirst()
                  .ifPresent(first -> visitAbove(first.id() - 1));
            });
    List<InputLayout> layouts =
        IntStream.range(0, call.inputs().size())
            .mapToObj(input -> layout(call, input, audited))
            .toList();
    List<Inlet> found = new ArrayList<>();
    for (InputLayout layout : layouts) {
      found.add(new Inlet(layout, read(layout, conditions(call, layouts, found.size()))));
    }
    inlets.put(call.id(), found);
  }

  private InputLayout layout(Node.Call call, int input, boolean audited) {
    InputContract contract = call.planned().inputs().get(input);
    // A parameter has the input's columns, and then perhaps the caller's keys.
    List<CallSpec.Term> offered =
        Stream.concat(
                contract.fields().stream().map(CallSpec.Term::column),
                contract.spec().keys().stream())
            .toList();
    List<CallSpec.Term> reads =
        call.routine()
            .map(
                routine ->
                    columns(routine.parameters().get(input)).stream().map(offered::get).toList())
            .map(terms -> terms.isEmpty() ? List.of(InputLayout.FILLER) : terms)
            .orElse(contract.reads());
    List<Field> passed =
        results(call).stream()
            .filter(unused -> call.routine().isEmpty())
            .flatMap(
                result ->
                    columns(result).stream()
                        .map(call.planned().outputs().get(result.index()).columns()::get))
            .filter(
                origin ->
                    origin instanceof OutputContract.Passed column
                        && column.input().equals(contract))
            .map(OutputContract.Origin::field)
            .toList();
    boolean merged = call.inputs().stream().filter(each -> !each.need().isWhole()).count() > 1;
    return new InputLayout(
        call.inputs().get(input),
        reads,
        audited ? contract.fields() : passed,
        merged,
        environment.settings().comparables());
  }

  /** The tests of a call's only output that hold of whole runs, in the columns of one input. */
  private List<Condition> conditions(Node.Call call, List<InputLayout> layouts, int input) {
    List<Relation.Result> outputs = results(call);
    if (outputs.size() > 1
        || layouts.get(input).demand().isWhole()
        || conditions(outputs.get(0)).isEmpty()) {
      return List.of();
    }
    Relation.Result output = outputs.get(0);
    List<Integer> columns = columns(output);
    List<Integer> keys = new Promises(this, output, layouts).keysFrom(input);
    return conditions(output).stream()
        .filter(
            each ->
                each.columns().stream()
                    .allMatch(
                        column ->
                            keys.get(columns.indexOf(column)) >= 0
                                && layouts
                                    .get(input)
                                    .types()
                                    .get(keys.get(columns.indexOf(column)))
                                    .equals(output.fields().get(column).type())
                                && environment
                                    .settings()
                                    .comparables()
                                    .equalMeansSame(output.fields().get(column).type())))
        .map(each -> each.renumbered(column -> keys.get(columns.indexOf(column))))
        .toList();
  }

  private Reading read(InputLayout layout, List<Condition> conditions) {
    From from = layout.input().from();
    Body body = layout.query();
    String detail =
        layout.detail()
            + (conditions.isEmpty() ? "" : " WHERE the filter on the call's keys holds");
    Optional<List<Integer>> picked =
        from.bare()
            .filter(unused -> conditions.isEmpty())
            .flatMap(source -> layout.asColumnsOf(source.fields()));
    if (picked.isEmpty()) {
      Body filtered = body.withText(Condition.filter(body.text(), conditions));
      return read(
          filtered,
          filtered,
          new Operator.Shape(
              layout.types(),
              new Properties(Placement.ANYHOW, new Ordering(Set.of(), layout.ownOrder(), false)),
              from.depth(),
              detail));
    }
    // Stacked calls are common enough to spare DuckDB the planning.
    Relation source = from.bare().orElseThrow();
    var use = new Use();
    use.add(picked.get(), 1);
    add(source, picked.get(), 1, from.depth());
    var outline =
        new Outline.Select(
            new Outline.Source(source.id(), source.fields().size()), picked.get(), true);
    return new Reading(
        body,
        layout.types(),
        Map.of(source.id(), use),
        Optional.<Outline>of(outline).filter(unused -> switches.optimize()),
        List.of(),
        from.depth(),
        detail);
  }

  /** {@code filtered} is the body with the tests that its readers make. */
  private Reading read(Body body, Body filtered, Operator.Shape shape) {
    List<SqlType> types = shape.types();
    Map<Integer, Use> scans = new HashMap<>();
    LogicalPlan plan = LogicalPlan.UNKNOWN;
    if (!body.sources().isEmpty() && body.bindsOnlyOnce()) {
      body.sources()
          .forEach(
              source ->
                  scans
                      .computeIfAbsent(source.id(), id -> new Use())
                      .everything(source.fields().size(), 2));
    } else if (!body.sources().isEmpty()) {
      scans.putAll(environment.ask(body, Relation::probe, Probes::measure));
      Tokens tokens = body.text().tokens();

      if (switches.optimize()
          && (!types.isEmpty()
              || tokens.holdsAny("WHERE", "JOIN", "HAVING", "QUALIFY")
              || !body.views().isEmpty())) {
        plan = logicalPlan(body);
      }
    }
    var reading =
        new Reading(
            body,
            types,
            scans,
            types.isEmpty() ? Optional.empty() : plan.outline(),
            shape.delivers().ordering().order(),
            shape.depth(),
            shape.detail());
    LogicalPlan tested = filtered.equals(body) || scans.isEmpty() ? plan : logicalPlan(filtered);
    for (Relation source : reading.scanned()) {
      Use use = requireNonNull(scans.get(source.id()));
      add(source, use.columns(), use.scans(), shape.depth(), tested.conditionsOn(source.id()));
    }
    if (scans.values().stream().anyMatch(Use::joined)) {
      noteJoined(reading);
    }
    return reading;
  }

  private LogicalPlan logicalPlan(Body body) {
    return environment.ask(
        body, source -> LogicalPlan.standIn(source.id(), source.fields()), LogicalPlan::of);
  }

  private void noteJoined(Reading reading) {
    joined.add(reading);
    reading.scanned().forEach(source -> readers(source).joined = true);
  }

  private void readAll(Relation relation, int depth) {
    add(relation, IntStream.range(0, relation.fields().size()).boxed().toList(), 1, depth);
  }

  private void add(Relation relation, List<Integer> columns, int scans, int depth) {
    add(relation, columns, scans, depth, List.of());
  }

  private void add(
      Relation relation, List<Integer> columns, int scans, int depth, List<Condition> conditions) {
    Readers known = readers(relation);
    known.conditions =
        known.conditions == null
            ? conditions
            : known.conditions.stream().filter(conditions::contains).toList();
    known.use.add(columns, scans);
    known.depth = Math.max(known.depth, depth);
    waiting.put(relation.id(), relation);
  }

  private Readers readers(Relation relation) {
    return readers.computeIfAbsent(relation.id(), id -> new Readers());
  }

  /** The tests that all of its readers make. */
  private List<Condition> conditions(Relation relation) {
    Readers known = readers(relation);
    return known.conditions != null && !switches.verify()
        ? known.conditions.stream()
            .filter(each -> columns(relation).containsAll(each.columns()))
            .toList()
        : List.of();
  }

  /** The fields that are read, which are the columns of its batches. */
  List<Integer> columns(Relation relation) {
    return readers(relation).use.columns();
  }

  /** With no columns read, a batch holds one filler. */
  List<SqlType> types(Relation relation) {
    List<Integer> columns = columns(relation);
    return columns.isEmpty()
        ? List.of(SqlType.INTEGER)
        : columns.stream().map(column -> relation.fields().get(column).type()).toList();
  }

  /** Whether it must be kept, so as to be computed once. */
  boolean isShared(Relation relation) {
    // A transaction keeps a trace of every query's streams, so rounds stay off the session if they
    // can.
    boolean cheap =
        relation instanceof Relation.Query query
            && query.isTable()
            && !(isReadInLoop(relation)
                && environment.state().isNeededBy(query.from().table().text().tokens().names()));
    return !cheap && (readers(relation).use.scans() > 1 || isReadInLoop(relation));
  }

  boolean isReadInLoop(Relation relation) {
    return readers(relation).depth > relation.depth();
  }

  Reading reading(Relation.Query query) {
    return requireNonNull(queries.get(query.id()));
  }

  List<Inlet> inlets(Node.Call call) {
    return requireNonNull(inlets.get(call.id()));
  }

  /** The outputs of a call or a loop that are read. */
  List<Relation.Result> results(Node source) {
    return List.copyOf(requireNonNull(results.get(source.id())).values());
  }

  /** Every node that is needed. */
  List<Node> nodes() {
    return visited;
  }

  /**
   * Whether a reading's rows may go into a join, within it or after it. Their order is then of no
   * use.
   */
  boolean isJoined(Reading reading) {
    return joined.contains(reading);
  }

  /** Whether DuckDB may have to choose a join's sides. */
  boolean mayJoin() {
    return !joined.isEmpty();
  }
}
