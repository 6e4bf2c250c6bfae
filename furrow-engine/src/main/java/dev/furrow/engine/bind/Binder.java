package dev.furrow.engine.bind;

import dev.furrow.api.Annotation;
import dev.furrow.api.Field;
import dev.furrow.engine.duckdb.CallViews;
import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.error.Script;
import dev.furrow.engine.parse.Call;
import dev.furrow.engine.parse.Fragment;
import dev.furrow.engine.parse.Fragment.SharedQuery;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Binds the fragments of one statement, with the CTEs and views that they read. */
public final class Binder {
  private static final int MOST_NESTED_VIEWS = 32;
  private static final SqlText ALL = SqlText.of("*");

  private final Environment environment;
  private final Map<SharedQuery, Relation> sharedQueries = new HashMap<>();
  private final Map<View, Relation> views = new HashMap<>();
  private final Set<View> viewsBeingBound = new HashSet<>();
  private String schema = "";
  private int lastId;

  public Binder(Environment environment) {
    this.environment = environment;
  }

  public Body statement(Fragment fragment) {
    Body body = body(fragment);
    return withViews(body, body);
  }

  /** The columns that a view of this query would have in a schema. */
  public List<Field> columnsOfView(Fragment query, String viewSchema) {
    return inSchema(viewSchema, () -> query("view", query, List.of())).fields();
  }

  /** What can follow FROM, under the CTEs that it uses and with the views that it names. */
  From from(Body table, List<SharedQuery> uses, SqlText selected, Optional<Token> alias) {
    Map<Integer, Relation> tables = new HashMap<>(table.tables());
    List<SqlText> definitions = new ArrayList<>();
    for (SharedQuery use : uses) {
      Relation relation = shared(use);
      tables.put(relation.id(), relation);
      definitions.add(
          SqlText.of(use.name().text(), " AS (FROM ", SqlText.hole(relation.id()), ")"));
    }
    SqlText with =
        uses.isEmpty() ? SqlText.EMPTY : SqlText.of("WITH ", SqlText.join(", ", definitions), " ");
    var from = new From(with, new Body(table.text(), tables, Map.of(), schema));
    from = new From(with, withViews(from.table(), from.select(selected)));
    if (!table.bindsOnlyOnce()) {
      return from;
    }
    String stored =
        environment.store(from.select(ALL)) + alias.map(name -> " AS " + name.text()).orElse("");
    return new From(with, from.table().withText(SqlText.of(stored)));
  }

  Body body(Fragment fragment) {
    Map<Integer, Relation> tables = new HashMap<>();
    SqlText text =
        fragment
            .text()
            .fill(
                index -> {
                  Fragment.Table table = fragment.tables().get(index);
                  if (table instanceof Fragment.Profile) {
                    return SqlText.of("(", environment.previousProfile(), ")");
                  }
                  Relation relation =
                      table instanceof SharedQuery query ? shared(query) : call((Call) table);
                  tables.put(relation.id(), relation);
                  return SqlText.hole(relation.id());
                });
    return new Body(text, tables, Map.of(), schema);
  }

  List<Field> describe(Body query) {
    environment.views().ifPresent(binding -> binding.use(query.viewsAsProbes()));
    return Types.describe(environment.link(), query.overProbes());
  }

  private Relation call(Call call) {
    Relation.Call bound = new CallBinder(this, environment, call).bind(() -> ++lastId);
    Optional<Annotation.Merge> merge = bound.planned().declared(Annotation.Merge.class).findFirst();
    if (merge.isEmpty()) {
      return bound;
    }
    SqlText text =
        SqlText.of(
            "(WITH o AS (FROM ", SqlText.hole(bound.id()), ") FROM (", merge.get().query(), "\n))");
    var from = new From(SqlText.EMPTY, new Body(text, Map.of(bound.id(), bound), Map.of(), schema));
    return new Relation.Query(++lastId, "MERGE", from, describe(from.select(ALL)));
  }

  private Relation shared(SharedQuery query) {
    Relation relation = sharedQueries.get(query);
    if (relation == null) {
      relation = query(query.name().name(), query.query(), query.uses());
      sharedQueries.put(query, relation);
    }
    return relation;
  }

  private Relation query(String name, Fragment query, List<SharedQuery> uses) {
    Body body = body(query);
    From from = from(body.withText(SqlText.of("(", body.text(), ")")), uses, ALL, Optional.empty());
    List<Field> fields = describe(from.select(ALL));
    return new Relation.Query(++lastId, name, from, fields);
  }

  /** Adds to a body the views with calls that DuckDB meets as it binds a statement around it. */
  private Body withViews(Body body, Body statement) {
    Optional<CallViews.Binding> binding = environment.views();
    if (binding.isEmpty()) {
      return body;
    }
    Map<View, Relation> found = new HashMap<>();
    while (true) {
      var result = new Body(body.text(), body.tables(), Map.copyOf(found), schema);
      binding.get().use(result.viewsAsProbes());
      if (statement.bindsOnlyOnce()) {
        CallViews.visitNamed(environment.link(), statement.text().tokens().names());
      } else {
        CallViews.visit(environment.link(), statement.overProbes());
      }
      // Binding stops at an error, which a view's outdated stand-in can cause: so go round again.
      List<View> met = binding.get().met();
      if (met.isEmpty()) {
        return result;
      }
      met.forEach(view -> found.put(view, view(view)));
    }
  }

  private Relation view(View view) {
    Relation relation = views.get(view);
    if (relation != null) {
      return relation;
    }
    if (!viewsBeingBound.add(view)) {
      throw FurrowException.of("a view reads itself: " + view.query());
    }
    if (viewsBeingBound.size() > MOST_NESTED_VIEWS) {
      throw FurrowException.of(
          "views with calls are nested deeper than the limit of " + MOST_NESTED_VIEWS);
    }
    Fragment query = Parser.query(new Script("a view's query", view.query()));
    relation =
        inSchema(
            CallViews.schemaOf(environment.link(), view), () -> query("view", query, List.of()));
    viewsBeingBound.remove(view);
    views.put(view, relation);
    return relation;
  }

  private Relation inSchema(String first, Supplier<Relation> binding) {
    String outer = schema;
    schema = first.isEmpty() ? outer : first;
    try (Resources unused = environment.link().searchFirst(first)) {
      return binding.get();
    } finally {
      schema = outer;
    }
  }
}
