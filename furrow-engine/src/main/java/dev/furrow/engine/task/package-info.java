/**
 * Runs one stage on one share of its input, whichever scheduler asks: the run-time API's insides.
 * Internal.
 */
@NullMarked
package dev.furrow.engine.task;

import org.jspecify.annotations.NullMarked;
