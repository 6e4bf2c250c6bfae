package dev.furrow.engine.optimize;

import dev.furrow.api.Field;
import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.optimize.Candidate.Rows;
import dev.furrow.engine.parse.Algebra;
import dev.furrow.engine.parse.AlgebraParser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.plan.Spread;
import dev.furrow.engine.storage.FileRead;
import dev.furrow.engine.storage.FileReads;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Makes pieces of an exported plan's tables. Large ones start in tasks, and others on the driver.
 */
final class Leaves {
  private final Planner planner;
  private final Reading reading;
  private final Cuts cuts;
  private final Link link;
  private final long smallRows;
  private final Map<Integer, Integer> scans = new HashMap<>();
  private final Map<Integer, List<Candidate>> forms = new HashMap<>();
  private final Map<String, Rows> ctes = new HashMap<>();

  Leaves(Planner planner, Reading reading, Cuts cuts, Algebra plan) {
    this.planner = planner;
    this.reading = reading;
    this.cuts = cuts;
    this.link = planner.environment().link();
    this.smallRows = planner.environment().switches().smallRows();
    plan.tables()
        .filter(table -> table.function().equals(AlgebraParser.PROBE))
        .forEach(table -> scans.merge(idOf(table), 1, Integer::sum));
  }

  private static int idOf(Algebra.Table probe) {
    return Integer.parseInt(probe.arguments().get(0).replaceAll("\\D", ""));
  }

  void define(String cte, Rows rows) {
    ctes.put(cte, rows);
  }

  Piece of(Algebra.Table table) {
    Rows cte = ctes.get(table.source().text());
    if (cte != null) {
      return placed(
          List.of(cte),
          cte.operator().types(),
          names(table, table.declared().stream()),
          cte.count());
    }
    if (table.function().equals(AlgebraParser.PROBE)) {
      return relation(table);
    }
    return FileReads.of(link, table, planner.costs().threads(), smallRows)
        .map(read -> files(table, read))
        .orElseGet(() -> inDatabase(table));
  }

  /** An empty name for each column that is not read. */
  private static List<String> names(Algebra.Table table, Stream<String> columns) {
    return columns
        .map(column -> table.alias() + "_" + column)
        .map(name -> table.used().containsKey(name) ? name : "")
        .toList();
  }

  private Piece inDatabase(Algebra.Table table) {
    String from =
        "FROM %s AS %s(%s)"
            .formatted(table.source().text(), table.alias(), String.join(", ", table.declared()));
    List<String> names =
        table.used().isEmpty()
            ? List.of(table.alias() + "_none")
            : List.copyOf(table.used().keySet());
    List<String> values =
        table.used().isEmpty()
            ? List.of("0")
            : table.used().values().stream().map(column -> table.alias() + "." + column).toList();
    return Piece.onDriver(
        "SELECT " + Piece.list(values, names) + " " + from,
        names,
        Probes.estimate(link, SqlText.of(from)),
        List.of());
  }

  private Piece files(Algebra.Table table, FileRead read) {
    List<SqlType> types =
        Types.describe(link, SqlText.of(read.whole())).stream().map(Field::type).toList();
    String detail =
        "%s%s, in %d pieces"
            .formatted(
                read.files().get(0),
                read.files().size() == 1 ? "" : " and " + (read.files().size() - 1) + " more",
                read.pieces().size());
    var scan =
        new Operator.FileScan(
            planner.moves().nextId(), read, new Operator.Shape(types, Properties.NONE, 0, detail));
    double count = (double) read.rows();
    return cuts.leaf(
        List.of(new Rows(scan, 0, count, count)),
        types,
        names(table, Stream.concat(table.declared().stream(), read.virtual().stream())),
        true,
        count);
  }

  /**
   * The result does not depend on the columns that the relation has left out, so those are NULL.
   */
  private Piece relation(Algebra.Table table) {
    Relation source =
        reading.body().sources().stream()
            .filter(each -> each.id() == idOf(table))
            .findFirst()
            .orElseThrow();
    boolean scanned = reading.scans().containsKey(source.id());
    List<String> names = names(table, table.declared().stream().skip(1));
    Piece rows =
        scanned
            ? placed(
                forms.computeIfAbsent(source.id(), id -> forms(source)),
                PieceWriter.travelling(planner.usage().types(source)),
                planner.usage().columns(source).stream().map(names::get).toList(),
                planner.count(source))
            : Piece.onDriver(
                "SELECT 0 AS " + table.alias() + "_none WHERE false",
                List.of(table.alias() + "_none"),
                1,
                List.of());
    List<String> read = List.copyOf(table.used().keySet());
    return rows.columns().containsAll(read)
        ? rows
        : rows.select(
            read.stream()
                .map(
                    name ->
                        rows.columns().contains(name)
                            ? name
                            : names.contains(name)
                                ? Wire.typed(
                                    "NULL", source.fields().get(names.indexOf(name)).type())
                                : "NULL")
                .toList(),
            read);
  }

  private List<Candidate> forms(Relation source) {
    List<Candidate> all = planner.candidates(source);
    boolean rereadable =
        source instanceof Relation.LaidOut
            || (source instanceof Relation.Query query && query.isTable());
    return scans.getOrDefault(source.id(), 0) > 1 && !rereadable
        ? List.of(
            planner
                .moves()
                .keep(Candidate.cheapest(all.stream()), source.name() + " is read more than once"))
        : all;
  }

  private Piece placed(
      List<Candidate> all, List<SqlType> types, List<String> names, double estimate) {
    List<Rows> spread =
        all.stream()
            .filter(
                form -> form instanceof Rows rows && rows.placement().spread() != Spread.ONE_PLACE)
            .map(Rows.class::cast)
            .sorted(
                Comparator.comparing(
                        (Rows rows) ->
                            rows.operator() instanceof Operator.Scan && rows.placement().hashed())
                    .thenComparing(Rows::cost))
            .toList();
    double count =
        spread.stream()
            .map(Rows::operator)
            .filter(Operator.Scan.class::isInstance)
            .mapToDouble(scan -> (double) ((Operator.Scan) scan).read().rows())
            .min()
            .orElse(estimate);
    return spread.isEmpty() || count < (double) smallRows
        ? cuts.leaf(List.of(Candidate.cheapest(all.stream())), types, names, false, count)
        : cuts.leaf(spread, types, names, true, count);
  }
}
