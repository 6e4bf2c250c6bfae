/**
 * Text files and workbooks, read as their owners meant them. Java finds out what a file holds and
 * writes the SQL that reads it; DuckDB reads and converts the values. Internal.
 */
@NullMarked
package dev.furrow.engine.files;

import org.jspecify.annotations.NullMarked;
