/** Finds and loads the Java functions of an installed file. Internal. */
@NullMarked
package dev.furrow.runner.load;

import org.jspecify.annotations.NullMarked;
