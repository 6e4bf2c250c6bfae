package dev.furrow.engine.session;

import dev.furrow.engine.catalog.FunctionCatalog;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.Tokens;
import java.util.Locale;

/** Explains DuckDB's errors about things of Furrow's, of which it has never heard. */
final class Hints {
  private Hints() {}

  static FurrowException add(FurrowException error, Tokens statement, FunctionCatalog functions) {
    if (!error.reason().matches("(?s)Parser Error.*|Catalog Error: Table Function.*")) {
      return error;
    }
    for (int at = 0; at < statement.size(); at++) {
      String name = statement.get(at).name();
      if (statement.get(at + 1).is("(")
          && !statement.get(at + 2).is("ON")
          && statement.get(at - 1).isAny("FROM", "JOIN", "ON", ",")
          && statement.get(at).isName()
          && exists(name, functions)) {
        return statement
            .get(at)
            .error(
                "a call gives its input with ON: FROM %s(ON table ...); a procedure with no IN table is run with CALL"
                    .formatted(name));
      }
    }
    return error;
  }

  private static boolean exists(String name, FunctionCatalog functions) {
    try {
      return functions.find(name).isPresent();
    } catch (FurrowException inFailedTransaction) {
      return functions.builtIn().containsKey(name.toLowerCase(Locale.ROOT));
    }
  }
}
