/**
 * Immutable plans: {@link dev.furrow.engine.plan.Relation} says what a statement means, and {@link
 * dev.furrow.engine.plan.Operator} how it runs. Internal.
 */
@NullMarked
package dev.furrow.engine.plan;

import org.jspecify.annotations.NullMarked;
