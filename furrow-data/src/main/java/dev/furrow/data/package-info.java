/** Batches of columns in primitive arrays, and their way to and from Arrow's buffers. Internal. */
@NullMarked
package dev.furrow.data;

import org.jspecify.annotations.NullMarked;
