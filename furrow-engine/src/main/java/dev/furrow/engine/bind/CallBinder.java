package dev.furrow.engine.bind;

import dev.furrow.api.Field;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.CallSpec.ClauseSpec;
import dev.furrow.engine.contract.CallSpec.Constant;
import dev.furrow.engine.contract.CallSpec.InputSpec;
import dev.furrow.engine.contract.CallSpec.OrderTerm;
import dev.furrow.engine.contract.CallSpec.Term;
import dev.furrow.engine.contract.PlannedCall;
import dev.furrow.engine.duckdb.Settings;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Place;
import dev.furrow.engine.parse.Call;
import dev.furrow.engine.parse.Call.Expression;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.plan.From;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Types one call's inputs, keys and arguments, and has its function complete the contract. */
final class CallBinder {
  private final Binder binder;
  private final Environment environment;
  private final Call call;

  CallBinder(Binder binder, Environment environment, Call call) {
    this.binder = binder;
    this.environment = environment;
    this.call = call;
  }

  Relation.Call bind(IntSupplier ids) {
    Place place = call.name().place();
    TableFunction function = environment.functions().get(call.name().name(), place);
    Signature signature = function.signature();
    List<Call.On> given = InputOrder.of(signature, call);
    List<From> tables = new ArrayList<>();
    List<InputSpec> inputs = new ArrayList<>();
    for (Call.On on : given) {
      try {
        From from = binder.from(binder.body(on.table()), on.uses(), allWithTerms(on), on.alias());
        tables.add(from);
        inputs.add(input(signature.inputs().get(inputs.size()).name(), on, from));
      } catch (FurrowException e) {
        boolean outer = e.reason().matches("(?s).*(Referenced table|FROM clause is missing).*");
        throw (outer
                ? e.reworded(e.reason() + "\nA call's input cannot read the query around it.")
                : e)
            .orAt(on.keyword().place());
      }
    }
    var spec =
        new CallSpec(
            signature.name(),
            place,
            CommonKeys.unify(inputs, environment.link()),
            call.clauses().stream().map(this::clause).toList());
    PlannedCall planned = PlannedCall.plan(function, spec, environment.link());
    boolean serial =
        given.stream().anyMatch(on -> !on.keys().isEmpty())
            && given.stream().flatMap(on -> on.keys().stream()).allMatch(Expression::constant);
    List<Relation.Need> needs = new Needs(planned, serial, environment.link()).all();
    if (serial) {
      environment.warn(
          spec.function() + " has a constant PARTITION BY, so it runs once, on one thread");
    }
    return new Relation.Call(
        ids.getAsInt(),
        planned,
        IntStream.range(0, tables.size())
            .mapToObj(i -> new Relation.CallInput(tables.get(i), needs.get(i)))
            .toList());
  }

  private static SqlText allWithTerms(Call.On on) {
    Stream<Expression> terms =
        Stream.concat(on.keys().stream(), on.order().stream().map(Call.Ordering::expression));
    return SqlText.join(
        ", ", Stream.concat(Stream.of(SqlText.of("*")), terms.map(Expression::text)).toList());
  }

  private InputSpec input(String name, Call.On on, From from) {
    List<Field> fields = binder.describe(from.select(SqlText.of("*")));
    List<Term> keys = on.keys().stream().map(key -> term(key, from, fields)).toList();
    List<OrderTerm> order = new ArrayList<>();
    for (Call.Ordering ordering : on.order()) {
      Settings settings = environment.settings();
      boolean descending = ordering.descending().orElseGet(settings::descendingByDefault);
      boolean nullsFirst =
          ordering.nullsFirst().orElseGet(() -> settings.nullsFirstByDefault(descending));
      order.add(new OrderTerm(term(ordering.expression(), from, fields), descending, nullsFirst));
    }
    return new InputSpec(name, on.keyword().place(), fields, on.distribution(), keys, order);
  }

  private Term term(Expression expression, From from, List<Field> fields) {
    Optional<Field> column =
        expression
            .name()
            .flatMap(
                name -> fields.stream().filter(field -> field.name().equals(name)).findFirst());
    if (column.isPresent()) {
      return Term.column(column.get());
    }
    // Beside the star, DuckDB refuses an aggregate.
    SqlText sql = SqlText.of("(", expression.text(), ")");
    List<Field> described = binder.describe(from.select(SqlText.of(sql, ", *")));
    if (described.size() != fields.size() + 1) {
      throw expression.first().error("a key must be one value");
    }
    return new Term(described.get(0), sql);
  }

  private ClauseSpec clause(Call.ClauseText clause) {
    String name = clause.name().name().toUpperCase(Locale.ROOT);
    return new ClauseSpec(
        name,
        clause.name().place(),
        clause.arguments().stream().map(argument -> constant(name, argument)).toList());
  }

  private Constant constant(String clause, Expression argument) {
    Token first = argument.first();
    if (argument.name().isPresent() || (argument.constant() && first.text().startsWith("'"))) {
      return new Constant(SqlType.VARCHAR, first.name(), first.place());
    }
    if (argument.constant() && first.text().matches("0|[1-9]\\d{0,8}")) {
      return new Constant(SqlType.INTEGER, first.text(), first.place());
    }
    try {
      SqlText value = SqlText.of("(", argument.text(), ")");
      SqlType type = Types.describe(environment.link(), SqlText.of("SELECT ", value)).get(0).type();
      var rows = environment.link().rows(SqlText.of("SELECT CAST(", value, " AS VARCHAR) LIMIT 2"));
      String text = rows.size() == 1 ? rows.get(0).get(0) : null;
      if (text == null) {
        throw first.error("an argument of " + clause + " must be one value, and not NULL");
      }
      return new Constant(type, text, first.place());
    } catch (FurrowException e) {
      throw e.orAt(first.place());
    }
  }
}
