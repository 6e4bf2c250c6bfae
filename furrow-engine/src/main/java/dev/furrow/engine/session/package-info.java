/** The engine's front door: takes a statement through all the steps. Internal. */
@NullMarked
package dev.furrow.engine.session;

import org.jspecify.annotations.NullMarked;
