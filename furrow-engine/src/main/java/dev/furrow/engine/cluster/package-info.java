/**
 * Runs stages on a cluster's executors. What schedules them is behind {@link
 * dev.furrow.engine.cluster.Cluster}. Internal.
 */
@NullMarked
package dev.furrow.engine.cluster;

import org.jspecify.annotations.NullMarked;
