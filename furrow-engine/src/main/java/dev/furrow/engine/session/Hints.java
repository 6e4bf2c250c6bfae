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
          && functions.builtIn().containsKey(name.toLowerCase(Locale.ROOT))
          && !statement.get(at - 1).isAny("CALL", "PROCEDURE")) {
        return statement
            .get(at)
            .error("a call gives its input with ON: FROM %s(ON table ...)".formatted(name));
      }
    }
    return error;
  }
}
