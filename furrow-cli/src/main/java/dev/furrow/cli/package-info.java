/** The command line. */
@NullMarked
package dev.furrow.cli;

import org.jspecify.annotations.NullMarked;
