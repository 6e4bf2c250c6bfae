package dev.furrow.engine.optimize;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Sql;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.Comparables;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Probes;
import dev.furrow.engine.duckdb.Probes.Use;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.Relation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Finds which columns of each relation are read, and how often, from the statement inwards. */
final class ColumnUses {
  private final Link link;
  private final Comparables comparables;
  private final Optional<CallViews.Binding> views;
  private final Map<Integer, Use> uses = new HashMap<>();
  private final Map<Integer, List<InputLayout>> layouts = new HashMap<>();
  private final Map<Integer, Body> narrowed = new HashMap<>();
  private final IdentityHashMap<Body, Set<Integer>> scanned = new IdentityHashMap<>();
  private final TreeMap<Integer, Relation> waiting = new TreeMap<>();

  private ColumnUses(Link link, Comparables comparables, Optional<CallViews.Binding> views) {
    this.link = link;
    this.comparables = comparables;
    this.views = views;
  }

  static ColumnUses measure(
      Body statement, Link link, Comparables comparables, Optional<CallViews.Binding> views) {
    var uses = new ColumnUses(link, comparables, views);
    uses.add(statement);
    // By falling id, so that all of a relation's readers come before it.
    for (var next = uses.waiting.pollLastEntry();
        next != null;
        next = uses.waiting.pollLastEntry()) {
      uses.visit(next.getValue());
    }
    return uses;
  }

  Use of(Relation relation) {
    return use(relation.id());
  }

  /** A body may name a relation, such as a CTE that it defines, without ever scanning it. */
  boolean scans(Body reader, Relation relation) {
    return scanned.getOrDefault(reader, Set.of()).contains(relation.id());
  }

  List<InputLayout> layouts(Relation.Call call) {
    return requireNonNull(layouts.get(call.id()));
  }

  /** The query's columns that are read, as c0, c1 and so on. */
  Body narrowed(Relation.Query query) {
    return narrowed.computeIfAbsent(query.id(), unused -> narrow(query));
  }

  private Body narrow(Relation.Query query) {
    List<Integer> columns = of(query).columns();
    var list = new StringJoiner(", ").setEmptyValue("0 AS c0");
    for (int i = 0; i < columns.size(); i++) {
      list.add(Sql.identifier(query.fields().get(columns.get(i)).name()) + " AS c" + i);
    }
    return query.from().select(SqlText.of(list));
  }

  private void visit(Relation relation) {
    if (of(relation).scans() == 0) {
      return;
    }
    if (relation instanceof Relation.Call call) {
      List<InputLayout> inputs =
          IntStream.range(0, call.inputs().size())
              .mapToObj(input -> InputLayout.of(call, input, of(call).columns(), comparables))
              .toList();
      layouts.put(call.id(), inputs);
      inputs.forEach(input -> add(input.query()));
    } else {
      add(narrowed((Relation.Query) relation));
    }
  }

  private void add(Body reader) {
    List<Relation> sources = reader.sources();
    sources.forEach(source -> waiting.put(source.id(), source));
    if (sources.isEmpty()) {
      return;
    }
    Set<Integer> ids = new HashSet<>();
    scanned.put(reader, ids);
    if (reader.bindsOnlyOnce()) {
      sources.forEach(source -> of(source).everything(source.fields().size()));
      sources.forEach(source -> ids.add(source.id()));
      return;
    }
    views.ifPresent(binding -> binding.use(reader.viewsAsProbes()));
    try (Resources unused = link.searchFirst(reader.schema())) {
      Probes.measure(
          link,
          reader.overProbes(),
          id -> {
            ids.add(id);
            return use(id);
          });
    }
  }

  private Use use(int id) {
    return uses.computeIfAbsent(id, unused -> new Use());
  }
}
