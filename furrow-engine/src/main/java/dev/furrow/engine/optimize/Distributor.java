package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.engine.bind.Environment;
import dev.furrow.engine.duckdb.Exports;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.Algebra;
import dev.furrow.engine.parse.AlgebraParser;
import dev.furrow.engine.parse.QueryFrame;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Divides a reading's relational work between a cluster's tasks and its driver. DuckDB optimizes
 * the query and prints the plan as SQL, which is cut wherever rows must move:
 *
 * <pre>
 * sum by k - scan  =>  final sum - Repartition(k) - partial sum - piece of the scan
 * </pre>
 */
final class Distributor {
  /** Starts the detail of a query that takes all rows of a large input in one task. */
  static final String OPAQUE = "opaque, as ";

  private final Planner planner;
  private final Reading reading;
  private final Link link;
  private final Cuts cuts;
  private final QueryFrame frame;
  private final Algebra plan;
  private final Leaves leaves;

  /** Either of its forms, or why it has none although it may read many rows. */
  record Outcome(List<Candidate> forms, Optional<String> obstacle) {}

  private Distributor(Planner planner, Reading reading, QueryFrame frame, String exported) {
    this.planner = planner;
    this.reading = reading;
    this.link = planner.environment().link();
    this.frame = frame;
    Tokens tokens = SqlText.of(exported).tokens();
    this.cuts = new Cuts(planner, reading, tokens.holdsAny("JOIN"));
    Set<String> functions =
        tokens.names().stream()
            .filter(name -> name.endsWith("(") && !name.matches("r\\d+\\(|__duckdb.*"))
            .collect(Collectors.toSet());
    if (planner.environment().state().isNeededBy(functions)
        || functions.contains("furrow_verify_table(")) {
      throw FurrowException.of("it calls a function that needs the session");
    }
    if (!planner.environment().settings().comparables().isUncollated(SqlType.VARCHAR)
        || tokens.holdsCollation()) {
      throw FurrowException.of("it has text with a collation");
    }
    Map<Integer, List<SqlType>> types = new HashMap<>();
    reading
        .body()
        .sources()
        .forEach(
            source ->
                types.put(
                    source.id(),
                    PieceWriter.travelling(source.fields().stream().map(Field::type).toList())));
    this.plan =
        AlgebraParser.parse(
            exported,
            Exports.aggregates(link, functions),
            (id, field) ->
                field >= 0
                    && requireNonNull(types.get(id)).get(field).kind() != SqlType.Kind.VARCHAR);
    this.leaves = new Leaves(planner, reading, cuts, plan);
  }

  /** With no forms, all of it is for the driver. */
  static Outcome of(Planner planner, Reading reading) {
    Environment environment = planner.environment();
    Body body = reading.body();
    if (!planner.onCluster() || !planner.optimizes() || body.bindsOnlyOnce()) {
      return new Outcome(List.of(), Optional.empty());
    }
    reading.scanned().forEach(planner::candidates);
    var exported = new StringBuilder();
    try {
      Optional<QueryFrame> frame =
          environment.ask(
              body,
              source -> Probes.sized(source.id(), source.fields(), planner.count(source)),
              (link, text) ->
                  QueryFrame.of(text.tokens())
                      .filter(
                          found ->
                              !exported.append(environment.export(link, found.query())).isEmpty()));
      return new Outcome(
          frame
              .map(found -> new Distributor(planner, reading, found, exported.toString()).forms())
              .orElse(List.of()),
          Optional.empty());
    } catch (FurrowException e) {
      if (!environment.link().isSound()) {
        throw e;
      }
      // If DuckDB has refused the query itself, running it says so at the right place.
      boolean large =
          exported.toString().matches("(?s).*(parquet|read_csv).*")
              || reading.scanned().stream()
                  .anyMatch(
                      source ->
                          planner.count(source) >= (double) environment.switches().smallRows());
      return new Outcome(
          List.of(),
          Optional.of(e.reason().lines().findFirst().orElse(""))
              .filter(unused -> large && !exported.isEmpty()));
    }
  }

  private List<Candidate> forms() {
    Piece top = piece(plan, Set.of());
    if (!cuts.usesTasks()) {
      return List.of();
    }
    if (reading.types().isEmpty()) {
      Piece gathered = top.inTasks() ? cuts.gather(top, "result") : top;
      return List.of(
          cuts.writer()
              .draft(
                  gathered.select("", gathered.columns(), labels(plan), ""),
                  gathered.ways().get(0),
                  List.of(),
                  0,
                  sql -> SqlText.of(frame.before().stripLeading(), sql, frame.after())));
    }
    Piece last = top.inTasks() && !reading.order().isEmpty() ? cuts.gather(top, "sort") : top;
    return last.ways().stream()
        .map(way -> ordered(cuts.finish(last, way, reading.types(), reading.depth())))
        .toList();
  }

  private Candidate ordered(Candidate form) {
    return form instanceof Candidate.Whole whole
        ? whole.described(reading.order(), whole.draft().reading().detail())
        : form;
  }

  private static List<String> labels(Algebra top) {
    return top instanceof Algebra.With with
        ? labels(with.body())
        : ((Algebra.Select) top).items().stream().map(Algebra.Item::label).toList();
  }

  /** Of a join's columns, only the needed ones are kept. */
  private Piece piece(Algebra node, Set<String> needed) {
    if (node instanceof Algebra.Table table) {
      return leaves.of(table);
    }
    if (node instanceof Algebra.Select select) {
      return new Selects(cuts, link, select)
          .apply(
              select
                  .from()
                  .map(from -> piece(from, Selects.reads(select)))
                  .orElseGet(
                      () ->
                          Piece.onDriver(
                              "SELECT 0 AS " + Piece.FILLER, List.of(Piece.FILLER), 1, List.of())));
    }
    if (node instanceof Algebra.With with) {
      leaves.define(
          with.name(), cuts.keep(piece(with.query(), Set.of()), "a CTE is computed once"));
      return piece(with.body(), needed);
    }
    return node instanceof Algebra.Join join
        ? join(join, needed)
        : setOperation((Algebra.SetOperation) node);
  }

  private Piece join(Algebra.Join join, Set<String> above) {
    Set<String> needed = new HashSet<>(above);
    join.on().ifPresent(on -> needed.addAll(on.names()));
    if (join.right() instanceof Algebra.Table function && !function.source().names().isEmpty()) {
      needed.addAll(function.source().names());
      return lateral(piece(join.left(), needed), join, function);
    }
    return new Joins(
            cuts, join, planner.environment().switches().smallRows(), planner.costs().threads())
        .apply(piece(join.left(), needed).only(needed), piece(join.right(), needed).only(needed));
  }

  /** A table function of each row. */
  private static Piece lateral(Piece left, Algebra.Join join, Algebra.Table function) {
    if (!join.kind().matches("(CROSS|INNER|LEFT) JOIN")) {
      throw FurrowException.of("it has a correlated subquery");
    }
    List<String> own =
        function.declared().stream().map(column -> function.alias() + "_" + column).toList();
    List<String> columns = Stream.concat(left.columns().stream(), own.stream()).toList();
    return left.select(
        "",
        columns,
        columns,
        "%s %s AS %s(%s)%s"
            .formatted(
                join.kind(),
                function.source().text(),
                function.alias(),
                String.join(", ", own),
                join.on().map(on -> " ON " + on.text()).orElse("")));
  }

  private Piece setOperation(Algebra.SetOperation operation) {
    List<Piece> sides =
        Stream.of(operation.left(), operation.right()).map(side -> piece(side, Set.of())).toList();
    boolean inTasks = sides.stream().anyMatch(Piece::inTasks);
    boolean appends = operation.kind().equals("UNION ALL");
    if (inTasks
        && !appends
        && !cuts.writer().types(sides.get(0)).equals(cuts.writer().types(sides.get(1)))) {
      throw FurrowException.of("the sides of " + operation.kind() + " differ in type");
    }
    List<Piece> placed =
        sides.stream()
            .map(
                side ->
                    !inTasks
                        ? side
                        : appends
                            ? cuts.loose(side)
                            : cuts.repartition(side, operation.names(), "equal rows must meet"))
            .toList();
    Piece left = placed.get(0);
    Piece right = placed.get(1);
    return new Piece(
        SqlText.of("(", left.sql(), ") ", operation.kind(), " (", right.sql(), ")"),
        operation.names(),
        inTasks,
        List.of(left.ways().get(0).and(right.ways().get(0), left.ways().get(0).keying())),
        left.count() + (appends ? right.count() : 0),
        Optional.empty(),
        Stream.of(left.steps(), right.steps(), List.of(operation.kind().toLowerCase(Locale.ROOT)))
            .flatMap(List::stream)
            .toList());
  }
}
