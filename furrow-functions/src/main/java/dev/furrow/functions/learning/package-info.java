/** Classifiers and clusterings. Internal. */
@NullMarked
package dev.furrow.functions.learning;

import org.jspecify.annotations.NullMarked;
