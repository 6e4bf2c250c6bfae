/**
 * The join of shapes or trips by their boxes, after section 5 of the Parallel Secondo paper.
 * Internal.
 */
@NullMarked
package dev.furrow.spatial.join;

import org.jspecify.annotations.NullMarked;
