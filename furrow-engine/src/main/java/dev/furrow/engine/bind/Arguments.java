package dev.furrow.engine.bind;

import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.CallSpec.Constant;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.Call;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;

/** Computes arguments, which are constants, at plan time. */
final class Arguments {
  private Arguments() {}

  static Constant constant(
      String clause, Call.Expression argument, Scope scope, Environment environment) {
    Token first = argument.first();
    if (argument.name().isPresent() || (argument.constant() && first.text().startsWith("'"))) {
      return new Constant(SqlType.VARCHAR, first.name(), first.place());
    }
    if (argument.constant() && first.text().matches("0|[1-9]\\d{0,8}")) {
      return new Constant(SqlType.INTEGER, first.text(), first.place());
    }
    Tokens tokens = argument.text().tokens();
    if (tokens.holdsAny("FROM", "TABLE")
        && scope.variables().keySet().stream().anyMatch(name -> tokens.tables().count(name) > 0)) {
      throw first.error(
          "an argument of "
              + clause
              + " is computed before the body runs, so it cannot read a table variable; pass the table itself");
    }
    try {
      Link link = environment.link();
      SqlText value = environment.files().rewrite(SqlText.of("(", argument.text(), ")"));
      SqlType type = Types.describe(link, SqlText.of("SELECT ", value)).get(0).type();
      var rows = link.rows(SqlText.of("SELECT CAST(", value, " AS VARCHAR) LIMIT 2"));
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
