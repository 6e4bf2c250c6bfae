package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.plan.Spread;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Writes one reading's SQL, with the chosen form of each relation in that relation's place. */
final class DraftWriter {

  /** Below this, the side of a join hardly matters. */
  private static final double FEWEST_ROWS_WEIGHED = 10_000;

  /** More CTEs than this make DuckDB slow to plan, and at last exceed its depth limit. */
  private static final int MOST_DEFINITIONS = 24;

  private final Usage usage;
  private final Moves moves;
  private final Reading reading;
  private final List<SqlText> definitions = new ArrayList<>();
  private final List<Operator.Feed> feeds = new ArrayList<>();
  private final Map<Integer, Operator> tables = new TreeMap<>();
  private final Map<View, String> views = new HashMap<>();
  private final List<Reading> readings = new ArrayList<>();
  private final List<String> parts = new ArrayList<>();

  DraftWriter(Usage usage, Moves moves, Reading reading) {
    this.usage = usage;
    this.moves = moves;
    this.reading = reading;
    readings.add(reading);
  }

  Draft write(Map<Integer, ? extends Candidate> chosen) {
    Body body = reading.body();
    Map<Integer, SqlText> exposed = new HashMap<>();
    reading
        .scanned()
        .forEach(
            source ->
                exposed.put(source.id(), exposed(source, requireNonNull(chosen.get(source.id())))));
    Function<Relation, SqlText> text =
        source -> exposed.getOrDefault(source.id(), SqlText.of(source.probe()));
    body.views()
        .forEach(
            (view, source) -> {
              if (exposed.containsKey(source.id()) || !views.containsKey(view)) {
                views.put(view, text.apply(source).toString());
              }
            });
    SqlText select = body.text().fill(id -> SqlText.of("(", text.apply(body.table(id)), ")"));
    return new Draft(
        reading,
        definitions,
        select,
        new Draft.Sources(feeds, List.copyOf(tables.values()), views, readings),
        parts);
  }

  /** A query with all of a relation's columns. */
  private SqlText exposed(Relation source, Candidate form) {
    // The statement's own text and a view's cannot be given CTEs from outside.
    boolean inPlace = reading.types().isEmpty() || reading.body().views().containsValue(source);
    boolean repeatedly = requireNonNull(reading.scans().get(source.id())).scans() > 1;
    List<SqlText> own = inPlace ? new ArrayList<>() : definitions;
    Candidate given = form;
    // A view has one meaning in a query, of which other parts may read it too.
    boolean sharedView = reading.body().views().containsValue(source) && !usage.isReadOnce(source);
    if (form instanceof Candidate.Rows rows && inPlace && (repeatedly || sharedView)) {
      given = moves.store(asSql(rows), source.name());
    } else if (form instanceof Candidate.Whole whole
        && reading.types().isEmpty()
        && reading.body().tables().containsKey(source.id())
        && isCaptured(whole.draft())) {
      given = moves.store(whole, source.name());
    } else if (form instanceof Candidate.Whole whole
        && whole.draft().definitions().size() > MOST_DEFINITIONS) {
      given = moves.keep(whole, "the SQL is too long for one query");
    }
    String table =
        given instanceof Candidate.Whole whole
            ? define(source.name(), whole.draft(), own)
            : feed((Candidate.Rows) given);
    if (given instanceof Candidate.Rows && repeatedly) {
      table = define(SqlText.of("FROM ", table), "MATERIALIZED", own);
    }
    return SqlText.of(
        inPlace ? Draft.with(own) : SqlText.EMPTY,
        list(source, given instanceof Candidate.Rows),
        table);
  }

  /** Whether the statement's CTEs could hide a table from this text, or from a macro in it. */
  private boolean isCaptured(Draft draft) {
    Set<String> ctes = reading.body().text().tokens().tables().ctes();
    Set<String> names = ctes.isEmpty() ? Set.of() : draft.names();
    return !ctes.isEmpty()
        && (!Collections.disjoint(ctes, names)
            || !Collections.disjoint(ctes, moves.state().tablesOfMacros(names)));
  }

  /**
   * DuckDB's own plan has shown that the result does not depend on the columns that are NULL here.
   */
  private String list(Relation source, boolean encoded) {
    List<Integer> columns = usage.columns(source);
    var list = new StringJoiner(", ", "SELECT ", " FROM ");
    for (int i = 0; i < source.fields().size(); i++) {
      Field field = source.fields().get(i);
      String column = "c" + columns.indexOf(i);
      String value =
          columns.contains(i) && encoded
              ? Wire.decode(column, field.type())
              : Wire.typed(columns.contains(i) ? column : "NULL", field.type());
      list.add(value + " AS " + Sql.identifier(field.name()));
    }
    return list.toString();
  }

  private String define(String name, Draft draft, List<SqlText> own) {
    own.addAll(draft.definitions());
    readings.addAll(draft.sources().readings());
    feeds.addAll(draft.sources().feeds());
    draft.sources().tables().forEach(store -> tables.put(store.id(), store));
    views.putAll(draft.sources().views());
    if (!draft.reading().detail().equalsIgnoreCase(name)) {
      parts.add(name + " = " + draft.reading().detail());
    }
    parts.addAll(draft.parts());
    return define(draft.select(), "NOT MATERIALIZED", own);
  }

  private String define(SqlText query, String how, List<SqlText> own) {
    String name = "furrow_part_" + moves.nextId();
    own.add(SqlText.of(name, " AS ", how, " (", query, ")"));
    return name;
  }

  private String feed(Candidate.Rows rows) {
    var feed = new Operator.Feed("furrow_stream_" + moves.nextId(), rows.operator());
    feeds.add(feed);
    String view = feed.table();
    // The query may come to read the files by itself.
    if (rows.operator() instanceof Operator.Scan scan && scan.read().lookup() == null) {
      return view;
    }
    boolean weighed =
        usage.isJoined(reading)
            && rows.count() >= FEWEST_ROWS_WEIGHED
            && rows.placement().spread() != Spread.ONE_PLACE;
    return weighed ? Probes.weighed(view, rows.operator().types().size(), rows.count()) : view;
  }

  private Candidate.Whole asSql(Candidate.Rows rows) {
    var writer = new DraftWriter(usage, moves, reading);
    List<SqlType> types = rows.operator().types();
    String list =
        IntStream.range(0, types.size())
            .mapToObj(i -> Wire.decode("c" + i, types.get(i)) + " AS c" + i)
            .collect(joining(", "));
    SqlText select = SqlText.of("SELECT ", list, " FROM ", writer.feed(rows));
    var copy =
        new Reading(
            reading.body(),
            types,
            Map.of(),
            Optional.empty(),
            List.of(),
            rows.operator().depth(),
            "FROM " + rows.operator().detail());
    return new Candidate.Whole(
        new Draft(
            copy,
            List.of(),
            select,
            new Draft.Sources(writer.feeds, List.of(), Map.of(), List.of()),
            List.of()),
        rows.cost(),
        rows.count());
  }
}
