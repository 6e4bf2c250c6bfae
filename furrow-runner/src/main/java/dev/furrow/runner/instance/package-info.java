/**
 * A Java function's instances over batches. The engine and the runner use the same classes.
 * Internal.
 */
@NullMarked
package dev.furrow.runner.instance;

import org.jspecify.annotations.NullMarked;
