package dev.furrow.engine.catalog;

import dev.furrow.api.Sql;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Types;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.parse.ProcedureText;
import dev.furrow.engine.parse.Statement;
import dev.furrow.engine.parse.Token;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Keeps each procedure's definition as the value of a DuckDB macro, so that transactions, storage
 * and the search path are DuckDB's. Stored databases hold these macros: their form must not change.
 */
public final class ProcedureStore {
  private static final String PREFIX = "furrow procedure ";

  private final Link link;
  private final InstalledFiles files;
  private final Map<String, Optional<Procedure>> found = new HashMap<>();

  /** For one statement. */
  public ProcedureStore(Link link, InstalledFiles files) {
    this.files = files;
    this.link = link;
  }

  Optional<Procedure> find(String name) {
    return found.computeIfAbsent(name.toLowerCase(Locale.ROOT), this::read);
  }

  private Optional<Procedure> read(String name) {
    String query = "SELECT " + macro(name) + "()";
    return Types.binds(link, query)
        ? Optional.of(new Procedure(ProcedureText.parse(name, link.value(query)), files))
        : Optional.empty();
  }

  /** Those in the search path, in the order of their names. */
  public List<Procedure> all() {
    return link
        .values(
            "SELECT DISTINCT function_name FROM duckdb_functions() WHERE starts_with(function_name, '"
                + PREFIX
                + "') ORDER BY 1")
        .stream()
        .flatMap(macro -> find(macro.substring(PREFIX.length())).stream())
        .toList();
  }

  public void create(Statement.CreateProcedure statement) {
    var procedure = new Procedure(statement.procedure(), files);
    if (!statement.replace() && find(procedure.name()).isPresent()) {
      if (statement.ifAbsent()) {
        return;
      }
      throw procedure
          .text()
          .name()
          .error(
              "the procedure %s exists already; use CREATE OR REPLACE".formatted(procedure.name()));
    }
    procedure.check(link);
    for (Token callee : procedure.callees()) {
      if (leadsTo(callee.name(), procedure.name(), new HashSet<>())) {
        throw recursion(callee);
      }
    }
    link.execute(
        "CREATE OR REPLACE %sMACRO %s() AS %s"
            .formatted(
                statement.temporary() ? "TEMP " : "",
                macro(procedure.name()),
                Sql.string(procedure.text().definition())));
  }

  public static FurrowException recursion(Token callee) {
    return callee.error(
        "this call of %s leads back to the procedure that holds it; recursion is not allowed, so use DO ... WHILE"
            .formatted(callee.name()));
  }

  private boolean leadsTo(String callee, String target, Set<String> seen) {
    return callee.equalsIgnoreCase(target)
        || (seen.add(callee)
            && find(callee).stream()
                .flatMap(each -> each.callees().stream())
                .anyMatch(next -> leadsTo(next.name(), target, seen)));
  }

  public Procedure get(Token name) {
    return find(name.name())
        .orElseThrow(
            () ->
                name.error(
                    "there is no procedure "
                        + name.name()
                        + Nearest.hint(name.name(), all().stream().map(Procedure::name).toList())));
  }

  public void drop(Statement.DropProcedure statement) {
    if (!statement.ifExists() || find(statement.name().name()).isPresent()) {
      link.execute("DROP MACRO " + macro(get(statement.name()).name()));
    }
  }

  private static String macro(String name) {
    return Sql.identifier(PREFIX + name);
  }
}
