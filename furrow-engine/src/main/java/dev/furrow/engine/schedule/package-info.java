/** Decides where and when tasks run. Internal. */
@NullMarked
package dev.furrow.engine.schedule;

import org.jspecify.annotations.NullMarked;
