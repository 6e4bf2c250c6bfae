/** Graphs. Internal. */
@NullMarked
package dev.furrow.functions.graph;

import org.jspecify.annotations.NullMarked;
