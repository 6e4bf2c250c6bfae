/** Generators, and benchmarks that run Furrow and plain DuckDB side by side. Internal. */
@NullMarked
package dev.furrow.bench;

import org.jspecify.annotations.NullMarked;
