/**
 * What the engine and a runner say to each other. docs/architecture.md lists the messages.
 * Internal.
 */
@NullMarked
package dev.furrow.runner.protocol;

import org.jspecify.annotations.NullMarked;
