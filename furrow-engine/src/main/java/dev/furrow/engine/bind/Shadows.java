package dev.furrow.engine.bind;

import static java.util.stream.Collectors.toSet;

import dev.furrow.engine.duckdb.SessionState;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.Call;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Refuses a name that would mean a table at one moment and a variable at another. */
record Shadows(Scope scope, SessionState state) {
  /**
   * In plain SQL the macro would read the CTE, but an input is planned apart from its statement.
   */
  void refuseMacrosOnOuterCtes(Call.On input) {
    if (input.outerCtes().isEmpty()) {
      return;
    }
    for (String table : state.tablesOfMacros(input.table().text().tokens().names())) {
      if (input.outerCtes().contains(table)) {
        throw FurrowException.of(
            "a macro in this input reads %s, which is both a table and a CTE; rename the CTE"
                .formatted(table));
      }
    }
  }

  /** {@code defined} are the variables and shared CTEs that the query is given. */
  void refuseAmbiguous(Tokens query, Set<String> defined) {
    for (Token table :
        scope.assignedInLoop().isEmpty() ? List.<Token>of() : query.tables().joined()) {
      String name = table.name().toLowerCase(Locale.ROOT);
      if (scope.assignedInLoop().contains(name)
          && !defined.contains(name)
          && !query.tables().ctes().contains(name)
          && (state.isTable(name) || state.isView(name))) {
        throw FurrowException.of(
            "the loop reads the table %1$s before it assigns a variable of that name; write %1$s = FROM %1$s before the loop, or rename the variable"
                .formatted(name));
      }
    }
    // A macro takes a CTE for the table of the same name, and a variable is a CTE.
    Set<String> variables =
        defined.stream().filter(scope.variables()::containsKey).collect(toSet());
    for (String table : variables.isEmpty() ? variables : state.tablesOfMacros(query.names())) {
      if (variables.contains(table)) {
        throw FurrowException.of(
            "a macro here reads a table %s, which is also a variable of this body; rename the variable"
                .formatted(table));
      }
    }
  }
}
