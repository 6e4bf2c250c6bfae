/** Batches of columns in primitive arrays, and their way to and from Arrow's buffers. */
@NullMarked
package dev.furrow.engine.data;

import org.jspecify.annotations.NullMarked;
