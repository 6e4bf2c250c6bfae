package dev.furrow.engine.plan;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.duckdb.CallViews.View;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Tokens;
import java.io.File;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * SQL with all of Furrow's tables that it reads. Each hole of the text has a relation's id.
 *
 * @param schema where its names are looked up first, or empty
 */
public record Body(
    SqlText text, Map<Integer, Relation> tables, Map<View, Relation> views, String schema) {
  public Body withText(SqlText other) {
    return new Body(other, tables, views, schema);
  }

  public List<Relation> sources() {
    return Stream.concat(tables.values().stream(), views.values().stream()).toList();
  }

  public Relation table(int id) {
    return requireNonNull(tables.get(id));
  }

  /** The text over stand-ins, for DuckDB to bind and plan. */
  public SqlText over(Function<Relation, String> standIn) {
    return text.fill(id -> SqlText.of("(", standIn.apply(table(id)), ")"));
  }

  public Map<View, String> viewsAs(Function<Relation, String> standIn) {
    Map<View, String> queries = new HashMap<>();
    views.forEach((view, relation) -> queries.put(view, standIn.apply(relation)));
    return queries;
  }

  /** Whether binding it reads rows: a PIVOT finds its columns so, and a pipe gives up its start. */
  public boolean bindsOnlyOnce() {
    Tokens tokens = text.tokens();
    return tokens.holdsAny("PIVOT", "PIVOT_WIDER") || tokens.strings().anyMatch(Body::namesPipe);
  }

  private static boolean namesPipe(String path) {
    var file = new File(path);
    return file.exists() && !file.isFile() && !file.isDirectory();
  }
}
