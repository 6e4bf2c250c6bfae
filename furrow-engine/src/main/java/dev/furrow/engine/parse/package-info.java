/** Finds Furrow's constructs in a statement and leaves the rest of its text to DuckDB. Internal. */
@NullMarked
package dev.furrow.engine.parse;

import org.jspecify.annotations.NullMarked;
