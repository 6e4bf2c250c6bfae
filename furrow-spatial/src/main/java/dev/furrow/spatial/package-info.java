/** The SQL functions for shapes and trips, with PostGIS's names and meanings. Internal. */
@NullMarked
package dev.furrow.spatial;

import org.jspecify.annotations.NullMarked;
