/** Furrow's side of the plan-time API: what a function is told, and what it asked for. Internal. */
@NullMarked
package dev.furrow.engine.contract;

import org.jspecify.annotations.NullMarked;
