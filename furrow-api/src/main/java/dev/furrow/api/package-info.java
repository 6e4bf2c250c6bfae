/**
 * All that a function's author sees. Start at {@link dev.furrow.api.TableFunction}.
 *
 * <p>Authors implement {@code TableFunction}, {@code RowFunction}, {@code PartitionFunction},
 * {@code Combiner} and {@code Execution.Factory}. Furrow implements every other interface here, and
 * may add methods to those.
 */
@NullMarked
package dev.furrow.api;

import org.jspecify.annotations.NullMarked;
