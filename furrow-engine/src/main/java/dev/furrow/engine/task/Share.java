package dev.furrow.engine.task;

import dev.furrow.data.Batch;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.storage.BucketPiece;
import org.jspecify.annotations.Nullable;

/**
 * One piece of a stage's work: a partition of each split input, or a morsel of the only one.
 *
 * @param slice the piece of a bucket, if it is not all of it
 * @param first whether no other comes before it in the stage
 * @param last whether it is the task's last. Unless the stage has only one, that has no rows
 */
public record Share(
    @Nullable Partition partition,
    @Nullable BucketPiece slice,
    @Nullable Batch morsel,
    boolean first,
    boolean last) {}
