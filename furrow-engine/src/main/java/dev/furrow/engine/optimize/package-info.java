/**
 * Turns a bound statement into operators: which columns move, where to, and in what order.
 * Internal.
 */
@NullMarked
package dev.furrow.engine.optimize;

import org.jspecify.annotations.NullMarked;
