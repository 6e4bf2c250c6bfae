package dev.furrow.engine.plan;

import dev.furrow.engine.parse.SqlText;
import java.util.Map;
import java.util.Optional;

/**
 * A table to select from.
 *
 * @param with a WITH clause that defines the CTEs and variables it reads, or nothing
 * @param bare the relation that it is, if it is no more than one
 * @param depth as {@link Node#depth}
 */
public record From(SqlText with, Body table, Optional<Relation> bare, int depth) {
  public static From of(Relation relation) {
    return new From(
        SqlText.EMPTY,
        new Body(SqlText.hole(relation.id()), Map.of(relation.id(), relation), Map.of(), ""),
        Optional.of(relation),
        relation.depth());
  }

  public Body select(SqlText list) {
    return table.withText(SqlText.of(with, "SELECT ", list, "\nFROM ", table.text()));
  }
}
