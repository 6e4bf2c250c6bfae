package dev.furrow.engine.bind;

import dev.furrow.engine.catalog.TableCatalog;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Script;
import dev.furrow.engine.parse.Fragment;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.storage.Table;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Binds the views with calls that one statement reads, and the laid-out tables, which are views to
 * DuckDB.
 */
final class ViewBinder {
  private static final int MOST_NESTED_VIEWS = 32;

  private final Binder binder;
  private final Environment environment;
  private final Map<View, Relation> laidOutTables = new HashMap<>();
  private final Set<View> beingBound = new HashSet<>();

  ViewBinder(Binder binder, Environment environment) {
    this.binder = binder;
    this.environment = environment;
  }

  /** A laid-out table, if the text is only its name. */
  Optional<From> direct(Body table, Set<String> hidden) {
    Tokens text = table.text().tokens();
    return environment
        .views()
        .flatMap(
            binding ->
                text.tables()
                    .only()
                    .filter(name -> !hidden.contains(name.last().name().toLowerCase(Locale.ROOT)))
                    .flatMap(
                        name -> environment.tables().find(name.toString(), name.last(), binding)))
        .map(
            entry -> {
              Relation relation =
                  binder.laidOut(
                      environment.tables().store().snapshot(entry.table()), entry.label());
              From from = From.of(relation);
              return new From(
                  from.with(),
                  from.table()
                      .withText(
                          SqlText.of(
                              from.table().text(), " AS ", text.get(text.size() - 1).text())),
                  from.bare(),
                  0);
            });
  }

  /** Adds to a body the views with calls that DuckDB meets as it binds a statement around it. */
  Body withViews(Body body, Body statement, boolean withTables) {
    Optional<CallViews.Binding> binding = environment.views();
    if (binding.isEmpty()) {
      return body;
    }
    Map<View, Relation> found = new HashMap<>();
    while (true) {
      var result = new Body(body.text(), body.tables(), Map.copyOf(found), binder.schema());
      Runnable visit =
          statement.bindsOnlyOnce()
              ? () -> CallViews.visitNamed(environment.link(), statement.text().tokens().names())
              : () -> CallViews.visit(environment.link(), statement.over(Relation::probe));
      // Binding stops at an error, which a view's outdated stand-in can cause: so go round again.
      List<View> met =
          binding.get().meet(result.viewsAs(Relation::probe), visit).stream()
              .filter(view -> withTables || !view.isTable())
              .toList();
      if (met.isEmpty()) {
        return result;
      }
      met.forEach(view -> found.put(view, view(view)));
    }
  }

  private Relation view(View view) {
    if (view.isTable()) {
      // One query has one meaning for a view, however many parts of it read that.
      return laidOutTables.computeIfAbsent(
          view,
          unused -> {
            Table table = Table.parse(view.query());
            return binder.laidOut(
                environment.tables().store().snapshot(table),
                environment.tables().all().stream()
                    .filter(entry -> entry.table().equals(table))
                    .map(TableCatalog.Entry::label)
                    .findFirst()
                    .orElse("a table"));
          });
    }
    Relation relation = binder.scope().views().get(view);
    if (relation != null) {
      return relation;
    }
    if (!beingBound.add(view)) {
      throw FurrowException.of("a view reads itself: " + view.query());
    }
    if (beingBound.size() > MOST_NESTED_VIEWS) {
      throw FurrowException.of(
          "views with calls are nested deeper than the limit of " + MOST_NESTED_VIEWS);
    }
    Fragment query = Parser.query(new Script("a view's query", view.query()));
    try {
      relation =
          binder.inSchema(
              CallViews.schemaOf(environment.link(), view),
              () ->
                  binder.in(binder.scope().ofView(), () -> binder.query("view", query, List.of())));
    } finally {
      beingBound.remove(view);
    }
    binder.scope().views().put(view, relation);
    return relation;
  }
}
