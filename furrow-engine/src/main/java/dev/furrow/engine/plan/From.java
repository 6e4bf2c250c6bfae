package dev.furrow.engine.plan;

import dev.furrow.engine.parse.SqlText;

/**
 * A table to select from.
 *
 * @param with a WITH clause that defines the CTEs it reads, or nothing
 */
public record From(SqlText with, Body table) {
  public Body select(SqlText list) {
    return table.withText(SqlText.of(with, "SELECT ", list, "\nFROM ", table.text()));
  }
}
