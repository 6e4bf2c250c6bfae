/**
 * Types each fragment with DuckDB and completes each function's contract, from the inside out.
 * Internal.
 */
@NullMarked
package dev.furrow.engine.bind;

import org.jspecify.annotations.NullMarked;
