/** Errors as users see them, and the way in which a statement stops. Internal. */
@NullMarked
package dev.furrow.engine.error;

import org.jspecify.annotations.NullMarked;
