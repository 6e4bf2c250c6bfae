package dev.furrow.engine.bind;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.api.TableFunction;
import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Place;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.parse.Call;
import dev.furrow.engine.parse.Fragment;
import dev.furrow.engine.parse.Fragment.SharedQuery;
import dev.furrow.engine.parse.Invocation;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.storage.Snapshot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds the fragments of one statement, with the CTEs and variables that they read. */
public final class Binder {
  static final SqlText ALL = SqlText.of("*");

  /** Procedures that call others twice make a plan that doubles with each level. */
  private static final int MOST_NODES = 10_000;

  /** A hole or a name, perhaps after FROM, and with an alias. */
  private static final Pattern BARE =
      Pattern.compile(
          "(?i)(?:\\(\\s*(?:SELECT\\s+\\*\\s+)?FROM\\s+)?\\s*(?:\\(#(\\d+)\\)|(\\w+))(?:\\s+AS\\s+\\w+)?\\s*\\)?");

  private final Environment environment;
  private final Map<SharedQuery, Relation> sharedQueries = new HashMap<>();
  private final ViewBinder views;
  private final Map<Integer, Relation> bound = new HashMap<>();
  private Scope scope = Scope.ofStatement();
  private String schema = "";
  private @Nullable Place rewritten;
  private int lastId;
  private int volatileSteps;

  public Binder(Environment environment) {
    this.environment = environment;
    this.views = new ViewBinder(this, environment);
  }

  /** Unless it {@code readsTables} as it runs, laid-out tables are left for DuckDB to ask about. */
  public Body statement(Fragment fragment, boolean readsTables) {
    Body written = body(fragment);
    Body body = written.withText(environment.files().rewrite(written.text()));
    // A failed transaction answers no question.
    if (body.text().tokens().get(0).isAny("ROLLBACK", "ABORT", "COMMIT", "END")) {
      return body;
    }
    Body whole = views.withViews(body, body, readsTables);
    return new MethodJoins(this, environment).rewrite(whole).orElse(whole);
  }

  /** Whether binding it may look at statistics, which hold only within a transaction. */
  public boolean mayRewrite(Fragment statement) {
    return new MethodJoins(this, environment).mayBeIn(statement.text().tokens());
  }

  /** A rewritten statement, which names everything in full, and reads the original's tables. */
  Body overBound(Fragment statement, Body original) {
    original.sources().forEach(table -> bound.put(table.id(), table));
    Place outer = rewritten;
    rewritten = outer != null ? outer : original.text().start();
    try {
      return body(statement);
    } finally {
      rewritten = outer;
    }
  }

  /** Errors point at what the user wrote, and not at what Furrow has made of it. */
  Place placeOf(Call call) {
    return rewritten != null ? rewritten : call.name().place();
  }

  public Relation laidOut(Snapshot snapshot, String name) {
    return new Relation.LaidOut(nextId(), name, snapshot);
  }

  /** A query of Furrow's own, which can name some tables and functions that no other can. */
  public Relation query(
      String name, Tokens query, Map<String, Relation> variables, List<TableFunction> helpers) {
    Scope own = scope.ofBody("furrow", helpers);
    variables.forEach(own::assign);
    return in(own, () -> query(name, Parser.fragment(query, 0), List.of()));
  }

  /** A query for each output of a CALL, by the name that it is bound to. */
  public Map<String, Body> invocation(Invocation invocation) {
    Map<String, Body> queries = new LinkedHashMap<>();
    invoke(invocation)
        .forEach((name, relation) -> queries.put(name, From.of(relation).select(ALL)));
    return queries;
  }

  /** The columns that a view of this query would have in a schema. */
  public List<Field> columnsOfView(Fragment query, String viewSchema) {
    return inSchema(viewSchema, () -> query("view", query, List.of())).fields();
  }

  Map<String, Relation> invoke(Invocation invocation) {
    Invocation.Resolved resolved = resolve(invocation);
    List<Relation> outputs = new CallBinder(this, environment, resolved.call()).bind();
    Map<String, Relation> named = new LinkedHashMap<>();
    resolved.outputs().forEach(name -> named.put(name.name(), outputs.get(named.size())));
    return named;
  }

  Invocation.Resolved resolve(Invocation invocation) {
    return invocation.resolve(FunctionCatalog.slots(function(invocation.name())));
  }

  TableFunction function(Token name) {
    TableFunction helper = scope.helpers().get(name.name().toLowerCase(Locale.ROOT));
    return helper != null ? helper : environment.functions().get(name);
  }

  /**
   * What can follow FROM, under the CTEs and variables that it uses, with the views that it names.
   */
  From from(Body table, List<SharedQuery> uses, SqlText selected, Optional<Token> alias) {
    Tokens tokens = SqlText.of(selected, "\nFROM ", table.text()).tokens();
    Map<String, Relation> named = new LinkedHashMap<>(scope.variables());
    // SQL in a string may name any of them.
    boolean dynamic = !Collections.disjoint(tokens.names(), Set.of("query(", "query_table("));
    named.keySet().removeIf(name -> !dynamic && tokens.tables().count(name) == 0);
    uses.forEach(use -> named.put(use.name().name().toLowerCase(Locale.ROOT), shared(use)));
    new Shadows(scope, environment.state()).refuseAmbiguous(tokens, named.keySet());
    Optional<From> direct = views.direct(table, named.keySet());
    if (direct.isPresent() && !SqlText.of("SELECT ", selected).tokens().holdsAny("FROM")) {
      return direct.get();
    }

    if (table.text().tokens().size() > 1) {
      new JoinedTables(this, environment).lift(tokens, named, !table.tables().isEmpty());
    }
    Map<Integer, Relation> tables = new HashMap<>(table.tables());
    List<SqlText> definitions = new ArrayList<>();
    named.forEach(
        (name, relation) -> {
          tables.put(relation.id(), relation);
          // Left to DuckDB, the choice could differ between a stand-in and the rows themselves.
          String how =
              (dynamic || tokens.tables().count(name) > 1)
                      && !(relation instanceof Relation.LaidOut)
                  ? " AS MATERIALIZED "
                  : " AS NOT MATERIALIZED ";
          definitions.add(SqlText.of(Sql.identifier(name), how, SqlText.hole(relation.id())));
        });
    SqlText with =
        named.isEmpty() ? SqlText.EMPTY : SqlText.of("WITH ", SqlText.join(", ", definitions), " ");
    SqlText text = environment.files().rewriteTable(table.text(), tokens, named.keySet());
    Body body = new Body(text, tables, Map.of(), schema);
    body = views.withViews(body, new From(with, body, Optional.empty(), 0).select(selected), true);
    body = withMethodJoins(with, body, alias);
    int depth =
        depth(
            body.sources().stream(),
            scope.repeated() && environment.state().isVolatile(tokens.names()));
    var from = new From(with, body, bare(table, named), depth);
    return table.bindsOnlyOnce() ? storedFirst(from, tokens, alias) : from;
  }

  private Body withMethodJoins(SqlText with, Body table, Optional<Token> alias) {
    Tokens text = table.text().tokens();
    String name =
        alias
            .or(() -> text.tables().only().map(Tokens.Stretch::last))
            .map(token -> " AS " + token.text())
            .orElse("");
    return new MethodJoins(this, environment)
        .rewrite(new From(with, table, Optional.empty(), 0).select(ALL))
        .map(
            query -> {
              Map<Integer, Relation> tables = new HashMap<>(table.tables());
              tables.putAll(query.tables());
              return new Body(
                  SqlText.of("(", query.text(), ")", name), tables, table.views(), schema);
            })
        .orElse(table);
  }

  private From storedFirst(From from, Tokens tokens, Optional<Token> alias) {
    if (scope.variables().isEmpty()) {
      String stored =
          environment.store(from.select(ALL)) + alias.map(name -> " AS " + name.text()).orElse("");
      return new From(from.with(), from.table().withText(SqlText.of(stored)), Optional.empty(), 0);
    }
    if (!tokens.holdsAny("IN")) {
      throw FurrowException.of(
          "a body is planned before it runs, so it cannot read a pipe, and a PIVOT must list its values with IN");
    }
    return from;
  }

  private static Optional<Relation> bare(Body table, Map<String, Relation> named) {
    Matcher bare = BARE.matcher(table.text().toString());
    if (!bare.matches()) {
      return Optional.empty();
    }
    return Optional.ofNullable(
        bare.group(1) != null
            ? table.tables().get(Integer.valueOf(bare.group(1)))
            : named.get(bare.group(2).toLowerCase(Locale.ROOT)));
  }

  /** What is volatile changes with every round of the loops that it is written in. */
  int depth(Stream<? extends Node> sources, boolean isVolatile) {
    volatileSteps += isVolatile ? 1 : 0;
    return isVolatile ? scope.depth() : sources.mapToInt(Node::depth).max().orElse(0);
  }

  /** Grows whenever something volatile is bound. */
  int volatileSteps() {
    return volatileSteps;
  }

  Body body(Fragment fragment) {
    Map<Integer, Relation> tables = new HashMap<>();
    SqlText text =
        fragment
            .text()
            .fill(
                index -> {
                  Fragment.Table table = fragment.tables().get(index);
                  if (table instanceof Fragment.Listing listing) {
                    return SqlText.of("(", environment.query(listing), ")");
                  }
                  Relation relation =
                      table instanceof SharedQuery query
                          ? shared(query)
                          : table instanceof Fragment.Bound known
                              ? Optional.ofNullable(bound.get(known.id()))
                                  .orElseThrow(
                                      () ->
                                          FurrowException.of(
                                              "furrow_bound is for Furrow's own SQL"))
                              : call((Call) table);
                  tables.put(relation.id(), relation);
                  return SqlText.hole(relation.id());
                });
    return new Body(text, tables, Map.of(), schema);
  }

  List<Field> describe(Body query) {
    return environment.ask(query, Relation::probe, Types::describe);
  }

  List<Field> fields(From from) {
    return from.bare().map(Relation::fields).orElseGet(() -> describe(from.select(ALL)));
  }

  private Relation call(Call call) {
    int outputs = function(call.name()).signature().outputs().size();
    if (outputs > 1) {
      throw call.name()
          .error(
              "%s has %d outputs, so it cannot stand in FROM; run it with CALL"
                  .formatted(call.name().name(), outputs));
    }
    return new CallBinder(this, environment, call).bind().get(0);
  }

  private Relation shared(SharedQuery query) {
    Relation relation = sharedQueries.get(query);
    if (relation == null) {
      relation = query(query.name().name(), query.query(), query.uses());
      sharedQueries.put(query, relation);
    }
    return relation;
  }

  Relation query(String name, Fragment query, List<SharedQuery> uses) {
    Body body = body(query);
    return relation(
        name, from(body.withText(SqlText.of("(", body.text(), ")")), uses, ALL, Optional.empty()));
  }

  Relation relation(String name, From from) {
    return from.bare()
        .orElseGet(
            () -> {
              List<Field> fields = fields(from);
              Tokens text = from.table().text().tokens();
              boolean isTable =
                  text.size() == 1
                      && from.table().sources().isEmpty()
                      && environment.state().isTable(text.get(0).name().toLowerCase(Locale.ROOT));
              return new Relation.Query(nextId(), name, isTable, from, fields);
            });
  }

  /** A body of this text, with no tables of Furrow's. */
  Body plain(SqlText text) {
    return new Body(text, Map.of(), Map.of(), schema);
  }

  int nextId() {
    if (++lastId > MOST_NODES) {
      throw FurrowException.of("the statement has more steps than the limit of " + MOST_NODES);
    }
    return lastId;
  }

  /** The schema to search first; empty for the session's own. */
  String schema() {
    return schema;
  }

  Scope scope() {
    return scope;
  }

  <T> T in(Scope inner, Supplier<T> binding) {
    Scope outer = scope;
    scope = inner;
    try {
      return binding.get();
    } finally {
      scope = outer;
    }
  }

  Relation inSchema(String first, Supplier<Relation> binding) {
    String outer = schema;
    schema = first.isEmpty() ? outer : first;
    try (Resources unused = environment.link().searchFirst(first)) {
      return binding.get();
    } finally {
      schema = outer;
    }
  }
}
