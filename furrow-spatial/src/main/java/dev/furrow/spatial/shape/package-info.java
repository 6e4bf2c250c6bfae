/** Shapes, and their relations and distances in the plane and on the sphere. Internal. */
@NullMarked
package dev.furrow.spatial.shape;

import org.jspecify.annotations.NullMarked;
