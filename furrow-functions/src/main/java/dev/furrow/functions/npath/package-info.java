/** Patterns in sequences of rows. Internal. */
@NullMarked
package dev.furrow.functions.npath;

import org.jspecify.annotations.NullMarked;
