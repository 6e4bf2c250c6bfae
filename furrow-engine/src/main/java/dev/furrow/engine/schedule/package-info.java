/** Decides where and when tasks run. */
@NullMarked
package dev.furrow.engine.schedule;

import org.jspecify.annotations.NullMarked;
