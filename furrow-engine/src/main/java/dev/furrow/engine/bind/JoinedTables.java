package dev.furrow.engine.bind;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import dev.furrow.engine.plan.Relation;
import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Makes relations of the views with calls that a query reads, and of the tables and files beside
 * them or beside a call or a variable, so that the optimizer can broadcast or partition them. A CTE
 * of the same name then takes each one's place.
 */
record JoinedTables(Binder binder, Environment environment) {
  /** Columns that a table has only when it is read directly. */
  private static final String[] HIDDEN_COLUMNS = {
    "rowid", "filename", "file_row_number", "file_index"
  };

  void lift(Tokens query, Map<String, Relation> named, boolean hasCalls) {
    boolean mayHaveViews = environment.views().isPresent();
    if (!environment.switches().optimize()
        || query.holdsAny(HIDDEN_COLUMNS)
        || (named.isEmpty() && !hasCalls && !mayHaveViews)) {
      return;
    }
    Set<String> ctes = query.tables().ctes();
    List<Token> tables =
        query.tables().joined().stream()
            .filter(
                table ->
                    !named.containsKey(name(table))
                        && !ctes.contains(name(table))
                        && !isQualified(table, query))
            .toList();
    tables.stream()
        .filter(table -> mayHaveViews && environment.state().isView(name(table)))
        .forEach(
            view ->
                lift(view)
                    .filter(
                        relation ->
                            relation instanceof Relation.LaidOut
                                || (!relation.reads().isEmpty()
                                    && query.tables().count(name(view)) == 1))
                    .ifPresent(relation -> named.put(name(view), relation)));
    if (hasCalls || !named.isEmpty()) {
      tables.stream()
          .filter(table -> query.tables().count(name(table)) == 1)
          .filter(
              table ->
                  table.kind() == Token.Kind.STRING
                      ? new File(table.name()).isFile()
                      : environment.state().isTable(name(table)))
          .forEach(table -> lift(table).ifPresent(relation -> named.put(name(table), relation)));
    }
  }

  private static String name(Token table) {
    return table.name().toLowerCase(Locale.ROOT);
  }

  /** As in {@code schema.table.column}, which a CTE would not answer to. */
  private static boolean isQualified(Token table, Tokens query) {
    return IntStream.range(0, query.size())
        .anyMatch(
            at ->
                query.get(at).is(".")
                    && query.get(at + 1).name().equalsIgnoreCase(table.name())
                    && query.get(at + 2).is("."));
  }

  private Optional<Relation> lift(Token table) {
    try {
      return Optional.of(
          binder.relation(
              table.name(),
              binder.from(
                  binder.plain(SqlText.of(table.text())),
                  List.of(),
                  Binder.ALL,
                  Optional.empty())));
    } catch (FurrowException unreadable) {
      // Binding the query itself reports it, at its place.
      return Optional.empty();
    }
  }
}
