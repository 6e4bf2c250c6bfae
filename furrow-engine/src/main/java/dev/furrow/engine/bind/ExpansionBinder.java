package dev.furrow.engine.bind;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.furrow.api.Execution;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Sql;
import dev.furrow.api.TableFunction;
import dev.furrow.engine.catalog.Procedure;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.Fields;
import dev.furrow.engine.contract.InputContract;
import dev.furrow.engine.contract.OutputContract;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.contract.Sourced;
import dev.furrow.engine.duckdb.Wire;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.extension.JoinMethod;
import dev.furrow.engine.parse.BodyText;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Body;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Binds a call that expands into a body: as part of its caller's plan, or as a routine to run. */
final class ExpansionBinder {
  private static final int MOST_NESTED_BODIES = 32;
  private static final String KEY = "furrow_key";

  private final Binder binder;
  private final Environment environment;
  private final TableFunction function;
  private final PlannedCall planned;
  private final Execution.Expansion expansion;
  private final List<Node.CallInput> inputs;

  ExpansionBinder(
      Binder binder,
      Environment environment,
      TableFunction function,
      PlannedCall planned,
      List<Node.CallInput> inputs) {
    this.binder = binder;
    this.environment = environment;
    this.function = function;
    this.planned = planned;
    this.expansion = (Execution.Expansion) planned.execution();
    this.inputs = inputs;
  }

  static Map<String, String> scalars(PlannedCall call) {
    return call.procedureScalars().orElse(Map.of()).entrySet().stream()
        .collect(toMap(scalar -> scalar.getKey().toLowerCase(Locale.ROOT), Map.Entry::getValue));
  }

  boolean joinsCallersPlan() {
    return new Inlining(environment, binder.scope(), planned, inputs).isChosen();
  }

  List<Relation> inline() {
    List<Relation> tables = new ArrayList<>();
    for (Node.CallInput input : inputs) {
      InputContract contract = planned.inputs().get(tables.size());
      Relation table =
          binder.relation(
              planned.spec().function() + "." + contract.name(),
              contract.takesAllGroups() ? withGroups(input.from(), contract) : input.from());
      tables.add(
          Sourced.bare(function) instanceof JoinMethod.Weighing && environment.slots().isEmpty()
              ? MethodJoins.rereadable(table)
              : table);
    }
    return bind(bodyScope(), tables, List.of());
  }

  private static From withGroups(From from, InputContract input) {
    List<CallSpec.Term> terms =
        Stream.concat(
                input.spec().keys().stream(),
                input.spec().order().stream().map(CallSpec.OrderTerm::term))
            .toList();
    List<String> names =
        Stream.concat(input.groups().keys().stream(), input.groups().order().stream()).toList();
    Body query =
        from.select(
            SqlText.join(
                ", ",
                Stream.concat(
                        Stream.of(Binder.ALL),
                        IntStream.range(0, terms.size())
                            .mapToObj(i -> SqlText.of(terms.get(i).sql(), " AS ", names.get(i))))
                    .toList()));
    return new From(
        SqlText.EMPTY,
        query.withText(SqlText.of("(", query.text(), ")")),
        Optional.empty(),
        from.depth());
  }

  Node.Routine routine() {
    List<Relation.Variable> parameters = new ArrayList<>();
    List<Relation> tables = new ArrayList<>();
    for (InputContract input : planned.inputs()) {
      List<Field> keys =
          IntStream.range(0, givesKeys() ? input.spec().keys().size() : 0)
              .mapToObj(i -> new Field(KEY + i, input.spec().keys().get(i).field().type()))
              .toList();
      var parameter =
          new Relation.Variable(
              binder.nextId(),
              0,
              input.name(),
              inputs.get(parameters.size()).from(),
              Stream.concat(input.fields().stream(), keys.stream()).toList());
      parameters.add(parameter);
      String list =
          input.fields().stream().map(field -> Sql.identifier(field.name())).collect(joining(", "));
      tables.add(
          keys.isEmpty()
              ? parameter
              : selected(input.name(), SqlText.of(list), parameter, Map.of()));
    }
    return new Node.Routine(parameters, bind(bodyScope().closed(), tables, parameters));
  }

  private boolean givesKeys() {
    return planned.outputs().stream()
        .flatMap(output -> output.columns().stream())
        .anyMatch(OutputContract.Key.class::isInstance);
  }

  private Relation selected(
      String name, SqlText list, Relation table, Map<Integer, Relation> others) {
    Map<Integer, Relation> sources = new HashMap<>(others);
    sources.put(table.id(), table);
    SqlText text = SqlText.of("(SELECT ", list, " FROM ", SqlText.hole(table.id()), ")");
    return binder.relation(
        name,
        new From(
            SqlText.EMPTY, new Body(text, sources, Map.of(), ""), Optional.empty(), table.depth()));
  }

  private Scope bodyScope() {
    Scope scope = binder.scope().ofBody(planned.spec().function(), expansion.helpers());
    if (scope.callers().size() > MOST_NESTED_BODIES) {
      throw FurrowException.at(
          planned.spec().place(),
          "procedures are nested deeper than the limit of " + MOST_NESTED_BODIES);
    }
    return scope;
  }

  private List<Relation> bind(
      Scope scope, List<Relation> tables, List<Relation.Variable> parameters) {
    BodyText body = BodyText.parse(planned.spec().function(), expansion.body(), scalars(planned));
    IntStream.range(0, tables.size())
        .forEach(i -> scope.assign(planned.inputs().get(i).name(), tables.get(i)));
    return binder.in(
        scope,
        () -> {
          new StepBinder(binder, environment).bind(body.steps());
          return planned.outputs().stream()
              .map(output -> result(output, body, parameters))
              .toList();
        });
  }

  private Relation result(
      OutputContract output, BodyText body, List<Relation.Variable> parameters) {
    Relation assigned = binder.scope().variables().get(output.name().toLowerCase(Locale.ROOT));
    if (assigned == null) {
      throw Procedure.neverAssigned(body, output.name());
    }
    Relation result =
        output.columns().isEmpty() || output.fields().equals(assigned.fields())
            ? assigned
            : conformed(output, assigned, parameters, body);
    if (function instanceof Procedure procedure) {
      procedure.checkColumns(output.name(), result.fields());
    }
    try {
      output.checkPromises(result.fields());
    } catch (FunctionException e) {
      throw FurrowException.inFunction(planned.spec().place(), planned.spec().function(), e);
    }
    return result;
  }

  /** Casts what the body gives to the declared columns, matched by name or else by position. */
  private Relation conformed(
      OutputContract output, Relation assigned, List<Relation.Variable> parameters, BodyText body) {
    List<Field> given = assigned.fields();
    List<Field> declared =
        output.columns().stream()
            .filter(origin -> !(origin instanceof OutputContract.Key))
            .map(OutputContract.Origin::field)
            .toList();
    List<Integer> named =
        declared.stream().map(field -> Fields.indexOf(given, field.name())).toList();
    if (declared.size() != given.size()
        || (named.contains(-1)
            && IntStream.range(0, named.size())
                .anyMatch(i -> named.get(i) >= 0 && named.get(i) != i))) {
      throw FurrowException.at(
          body.lastAssignment(output.name()),
          "%s is declared as %s, but the body gives it %s: they match neither by name nor by position"
              .formatted(output.name(), Fields.describe(declared), Fields.describe(given)));
    }
    Map<Integer, Relation> sources = new HashMap<>();
    List<SqlText> columns = new ArrayList<>();
    for (OutputContract.Origin origin : output.columns()) {
      Field field = origin.field();
      int position = declared.indexOf(field);
      SqlText value =
          origin instanceof OutputContract.Key key
              ? key(key.position(), parameters, sources)
              : SqlText.of(
                  Wire.typed(
                      Sql.identifier(
                          given.get(named.contains(-1) ? position : named.get(position)).name()),
                      field.type()));
      columns.add(SqlText.of(value, " AS ", Sql.identifier(field.name())));
    }
    return selected(assigned.name(), SqlText.join(", ", columns), assigned, sources);
  }

  /** A run's key, from any row of the inputs that have it. */
  private static SqlText key(
      int position, List<Relation.Variable> parameters, Map<Integer, Relation> sources) {
    List<SqlText> values = new ArrayList<>();
    for (Relation.Variable parameter : parameters) {
      if (Fields.indexOf(parameter.fields(), KEY + position) >= 0) {
        sources.put(parameter.id(), parameter);
        values.add(
            SqlText.of(
                "(SELECT ", KEY + position, " FROM ", SqlText.hole(parameter.id()), " LIMIT 1)"));
      }
    }
    return SqlText.of("coalesce(", SqlText.join(", ", values), ")");
  }
}
