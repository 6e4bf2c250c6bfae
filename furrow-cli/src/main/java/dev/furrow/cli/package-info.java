/** The command line. Internal. */
@NullMarked
package dev.furrow.cli;

import org.jspecify.annotations.NullMarked;
