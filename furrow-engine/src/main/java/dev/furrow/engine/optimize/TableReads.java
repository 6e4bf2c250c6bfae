package dev.furrow.engine.optimize;

import dev.furrow.api.SqlType;
import dev.furrow.engine.bind.Environment;
import dev.furrow.engine.duckdb.LogicalPlan;
import dev.furrow.engine.duckdb.Outline;
import dev.furrow.engine.duckdb.Ranges;
import dev.furrow.engine.plan.Node;
import dev.furrow.engine.plan.Relation;
import dev.furrow.engine.storage.ReadPlanner;
import dev.furrow.engine.storage.StoredTypes;
import dev.furrow.engine.storage.Table;
import dev.furrow.engine.storage.TableRead;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Finds how little of each laid-out table will do. Beside its readers' filters, a join with few
 * rows of another such table tells which keys matter:
 *
 * <pre>
 * visits(one week) JOIN rankings   =>   visits(one week) JOIN rankings(that week's URLs)
 * </pre>
 */
final class TableReads {
  private static final int MOST_KEYS = 100_000;

  /** The other side is read twice, so it must be much the smaller. */
  private static final int LEAST_RATIO = 8;

  private static final long FEWEST_ROWS_NARROWED = 100_000;

  private final Environment environment;
  private final Usage usage;
  private final Map<Integer, TableRead> reads = new HashMap<>();

  TableReads(Environment environment, Usage usage) {
    this.environment = environment;
    this.usage = usage;
  }

  TableRead of(Relation.LaidOut table) {
    return reads.computeIfAbsent(table.id(), unused -> plan(table));
  }

  private TableRead plan(Relation.LaidOut table) {
    ReadPlanner planner = filtered(table, usage.columns(table));
    LogicalPlan reader = usage.onlyReader(table);
    for (Outline.Join join : reader.joins()) {
      for (Outline.Equality equal :
          join.byKey() ? join.equalities() : List.<Outline.Equality>of()) {
        if (!join.keepsLeft()) {
          narrow(
              table,
              planner,
              copied(join.left(), equal.left()),
              Lineage.of(join.right(), equal.right()));
        }
        if (!join.keepsRight()) {
          narrow(
              table,
              planner,
              copied(join.right(), equal.right()),
              Lineage.of(join.left(), equal.left()));
        }
      }
    }
    // Rows from an index alone are a stream, which has one reader.
    return planner.plan(reader.limitOn(table.id()), usage.isReadOnce(table));
  }

  private ReadPlanner filtered(Relation.LaidOut table, List<Integer> columns) {
    var planner = new ReadPlanner(table.snapshot(), columns);
    usage.conditions(table).stream()
        .filter(
            test ->
                !test.passing().equals(Ranges.ALL)
                    && hasOrder(table, test.columns().iterator().next()))
        .forEach(planner::require);
    return planner;
  }

  private boolean hasOrder(Relation.LaidOut table, int column) {
    SqlType type = table.fields().get(column).type();
    return column < table.snapshot().table().fields().size()
        && StoredTypes.keepsOrder(type)
        && environment.settings().comparables().isUncollated(type);
  }

  /**
   * The field that a column copies, where losing a source's row loses only the rows made from it.
   */
  private static Set<Lineage.Origin> copied(Outline outline, int column) {
    if (outline instanceof Outline.Select select && column >= 0) {
      return copied(select.input(), select.from().get(column));
    }
    if (outline instanceof Outline.Join join
        && column >= 0
        && !join.keepsLeft()
        && !join.keepsRight()) {
      return column < join.left().width()
          ? copied(join.left(), column)
          : copied(join.right(), column - join.left().width());
    }
    return outline instanceof Outline.Source ? Lineage.of(outline, column) : Set.of();
  }

  private void narrow(
      Relation.LaidOut table,
      ReadPlanner planner,
      Set<Lineage.Origin> own,
      Set<Lineage.Origin> theirs) {
    if (own.size() != 1 || theirs.size() != 1 || own.iterator().next().relation() != table.id()) {
      return;
    }
    int column = own.iterator().next().field();
    Lineage.Origin source = theirs.iterator().next();
    if (!hasOrder(table, column)
        || table.fields().get(column).type().isFloatingPoint()
        || !canFind(table.snapshot().table(), column)) {
      return;
    }
    for (Node node : usage.nodes()) {
      if (node.id() == source.relation()
          && node instanceof Relation.LaidOut other
          && hasOrder(other, source.field())) {
        TableRead keys = filtered(other, List.of(source.field())).plan(OptionalLong.empty(), false);
        long rows = planner.withoutIndexes().rows();
        if (rows >= Math.max(FEWEST_ROWS_NARROWED, LEAST_RATIO * keys.rows())) {
          // An outer join below may add NULLs, which IS NOT DISTINCT FROM would match.
          keys.values(MOST_KEYS, environment.link())
              .ifPresent(values -> planner.want(column, values.or(Ranges.ONLY_NULL)));
        }
      }
    }
  }

  private static boolean canFind(Table table, int column) {
    return table.layout().isSortedFirstBy(column)
        || table.indexes().stream().anyMatch(index -> index.columns().get(0) == column);
  }
}
