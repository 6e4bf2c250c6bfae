/**
 * All that touches DuckDB: its driver, and the SQL that depends on how it works inside. Internal.
 */
@NullMarked
package dev.furrow.engine.duckdb;

import org.jspecify.annotations.NullMarked;
