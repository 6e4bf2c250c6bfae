/** The Java runner: a process that plans and runs installed functions for the engine. Internal. */
@NullMarked
package dev.furrow.runner.host;

import org.jspecify.annotations.NullMarked;
