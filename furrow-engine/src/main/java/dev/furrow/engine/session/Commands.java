package dev.furrow.engine.session;

import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.catalog.ProcedureStore;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Statement;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.plan.Switches;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The statements that are Furrow's own and read no rows. */
record Commands(Session session, FunctionCatalog functions) {
  /** Gives a query for the rows to show, if there are any. */
  Optional<SqlText> run(Statement statement) {
    ProcedureStore procedures = functions.procedures();
    if (statement instanceof Statement.Configure setting) {
      session.use(changed(session.switches(), setting));
    } else if (statement instanceof Statement.CreateProcedure create) {
      Token name = create.procedure().name();
      if (functions.builtIn().containsKey(name.name().toLowerCase(Locale.ROOT))) {
        throw name.error(name.name() + " is a built-in function; choose another name");
      }
      procedures.create(create);
    } else if (statement instanceof Statement.DropProcedure drop) {
      procedures.drop(drop);
    } else if (statement instanceof Statement.ShowProcedure show) {
      return Optional.of(Help.procedures(List.of(procedures.get(show.name()))));
    } else if (statement instanceof Statement.ShowProcedures) {
      return Optional.of(Help.procedures(procedures.all()));
    } else {
      return Optional.of(
          statement instanceof Statement.DescribeFunction describe
              ? Help.function(functions, describe.name())
              : Help.functions(functions));
    }
    return Optional.empty();
  }

  private static Switches changed(Switches now, Statement.Configure setting) {
    Token name = setting.name();
    Optional<Boolean> value =
        setting
            .value()
            .map(
                given -> {
                  if (!given.name().matches("(?i)true|false|on|off|1|0")) {
                    throw given.error(name.name() + " is true or false, not " + given.text());
                  }
                  return given.name().matches("(?i)true|on|1");
                });
    return switch (name.name().toLowerCase(Locale.ROOT)) {
      case "furrow_optimizer" ->
          new Switches(value.orElse(Switches.DEFAULT.optimize()), now.verify());
      case "furrow_verify" -> new Switches(now.optimize(), value.orElse(Switches.DEFAULT.verify()));
      default ->
          throw name.error(
              "there is no setting "
                  + name.name()
                  + Nearest.hint(name.name(), List.of("furrow_optimizer", "furrow_verify")));
    };
  }
}
