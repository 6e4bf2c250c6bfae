/** A plan cut at its exchanges, in a form that can travel to another process. Internal. */
@NullMarked
package dev.furrow.engine.stage;

import org.jspecify.annotations.NullMarked;
