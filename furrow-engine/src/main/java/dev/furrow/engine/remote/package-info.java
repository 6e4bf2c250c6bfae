/**
 * The engine's side of code that runs in other processes: Java, Python, R and any program.
 * Internal.
 */
@NullMarked
package dev.furrow.engine.remote;

import org.jspecify.annotations.NullMarked;
