package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.api.SqlType.Kind;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.optimize.Candidate.Rows;
import dev.furrow.engine.optimize.Candidate.Whole;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Costs;
import dev.furrow.engine.plan.Operator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes a piece as SQL: over stand-ins, to learn its types, or over the forms of its leaves, to
 * run it.
 */
final class PieceWriter {
  private static final double FEWEST_ROWS_WEIGHED = 1000;

  private final Planner planner;
  private final Reading reading;

  /** The columns of each hole's table. */
  private final List<List<SqlType>> holes = new ArrayList<>();

  private final Map<String, List<SqlType>> described = new HashMap<>();

  PieceWriter(Planner planner, Reading reading) {
    this.planner = planner;
    this.reading = reading;
  }

  int newHole(List<SqlType> types) {
    holes.add(types);
    return holes.size() - 1;
  }

  /** The piece over stand-ins. */
  String standIn(Piece piece) {
    return piece
        .sql()
        .fill(
            hole ->
                SqlText.of(
                    Probes.table(
                        0, fields(Piece.numbered(holes.get(hole).size()), holes.get(hole)))))
        .toString();
  }

  List<SqlType> types(Piece piece) {
    return described.computeIfAbsent(
        standIn(piece),
        sql ->
            travelling(
                Types.describe(planner.environment().link(), SqlText.of(sql)).stream()
                    .map(Field::type)
                    .toList()));
  }

  /** As SQL over the forms of its leaves. */
  Whole draft(
      Piece piece,
      Piece.Way way,
      List<SqlType> types,
      int leastDepth,
      UnaryOperator<SqlText> frame) {
    var sources =
        new Draft.Sources(new ArrayList<>(), new ArrayList<>(), new HashMap<>(), new ArrayList<>());
    Tokens own = SqlText.of(standIn(piece)).tokens();
    boolean joins = own.holdsAny("JOIN", "EXCEPT", "INTERSECT");
    SqlText start = reading.body().text().onlyStart();
    SqlText sql =
        frame.apply(
            SqlText.of(start, piece.sql())
                .fill(
                    hole ->
                        table(
                            requireNonNull(way.leaves().get(hole)),
                            holes.get(hole),
                            joins,
                            piece.inTasks(),
                            sources)));
    int depth =
        planner.environment().state().isVolatile(own.names())
            ? reading.depth()
            : way.leaves().values().stream()
                .mapToInt(
                    form ->
                        form instanceof Rows rows
                            ? rows.operator().depth()
                            : ((Whole) form).draft().reading().depth())
                .reduce(leastDepth, Math::max);
    String steps =
        Stream.concat(
                piece.steps().stream().filter(step -> step.startsWith(Distributor.OPAQUE)),
                piece.steps().stream())
            .distinct()
            .collect(Collectors.joining(", "));
    var part =
        new Reading(
            new Body(
                frame.apply(SqlText.of(start, piece.sql()).fill(hole -> SqlText.of("SELECT 0"))),
                Map.of(),
                Map.of(),
                reading.body().schema()),
            types,
            Map.of(),
            Optional.empty(),
            List.of(),
            depth,
            (steps.isEmpty() ? "" : steps + ", for ") + reading.detail());
    sources.readings().add(part);
    double work =
        way.leaves().values().stream().mapToDouble(Candidate::count).sum()
                * (Costs.WORK + Costs.CROSS)
            + piece.count() * Costs.CROSS;
    return new Whole(
        new Draft(part, List.of(), sql, sources, List.of()),
        way.leaves().values().stream().mapToDouble(Candidate::cost).sum()
            + planner.costs().time(work, depth),
        piece.count());
  }

  /**
   * A query with the columns c0, c1 and so on. Where the form is SQL itself, filters can sink into
   * that.
   */
  private SqlText table(
      Candidate form, List<SqlType> types, boolean joins, boolean inTasks, Draft.Sources sources) {
    List<String> names = Piece.numbered(types.size());
    String alias = " AS leaf(" + String.join(", ", names) + ")";
    if (form instanceof Whole whole) {
      Draft.Sources inner = whole.draft().sources();
      sources.feeds().addAll(inner.feeds());
      sources.tables().addAll(inner.tables());
      sources.views().putAll(inner.views());
      sources.readings().addAll(inner.readings());
      return SqlText.of(
          "SELECT ",
          Piece.list(
              IntStream.range(0, names.size())
                  .mapToObj(i -> Wire.typed(names.get(i), types.get(i)))
                  .toList(),
              names),
          " FROM (",
          whole.draft().sql(),
          ")");
    }
    Operator rows = ((Rows) form).operator();
    String decoded =
        Piece.list(
            IntStream.range(0, names.size())
                .mapToObj(i -> Wire.decode(names.get(i), types.get(i)))
                .toList(),
            names);
    if (rows instanceof Operator.PartQuery query && inTasks) {
      sources.feeds().addAll(query.feeds());
      return SqlText.of("SELECT ", decoded, " FROM (", query.sql(), ")", alias);
    }
    var feed = new Operator.Feed("furrow_stream_" + planner.moves().nextId(), rows);
    sources.feeds().add(feed);
    if (rows instanceof Operator.FileScan) {
      return SqlText.of("FROM ", feed.table(), alias);
    }
    boolean weighed =
        joins && form.count() >= FEWEST_ROWS_WEIGHED && !(rows instanceof Operator.Scan);
    return SqlText.of(
        "SELECT ",
        decoded,
        " FROM ",
        weighed ? Probes.weighed(feed.table(), types.size(), form.count()) : feed.table());
  }

  /** An exported plan does not show all that a collation does. */
  static List<SqlType> travelling(List<SqlType> types) {
    for (SqlType type : types) {
      if (Types.isCollated(type)
          || Types.holds(
              type, part -> Set.of(Kind.OTHER, Kind.VARIANT, Kind.UNION).contains(part.kind()))) {
        throw FurrowException.of(
            "it has "
                + (Types.isCollated(type)
                    ? "text with a collation"
                    : "values of the type " + type));
      }
    }
    return types;
  }

  static List<Field> fields(List<String> names, List<SqlType> types) {
    return IntStream.range(0, names.size())
        .mapToObj(i -> new Field(names.get(i), types.get(i)))
        .toList();
  }
}
