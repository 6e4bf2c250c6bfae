/** Moving points: lines whose M is the time. Internal. */
@NullMarked
package dev.furrow.spatial.trip;

import org.jspecify.annotations.NullMarked;
