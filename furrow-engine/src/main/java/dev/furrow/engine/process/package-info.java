/** Temporary folders and child processes, none of which outlives the engine. Internal. */
@NullMarked
package dev.furrow.engine.process;

import org.jspecify.annotations.NullMarked;
