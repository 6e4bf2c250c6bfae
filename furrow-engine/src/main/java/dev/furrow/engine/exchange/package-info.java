/**
 * Holds, scatters and sorts rows within the memory budget, spilling to Arrow files past it.
 * Internal.
 */
@NullMarked
package dev.furrow.engine.exchange;

import org.jspecify.annotations.NullMarked;
