package dev.furrow.engine.cluster;

import dev.furrow.engine.storage.BucketPiece;
import dev.furrow.engine.storage.TableRead;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One task's part of a stage's input.
 *
 * @param supplies by the ids of the stage's leaves. A leaf with none has no rows in this task
 */
public record Portion(int task, @Nullable BucketPiece slice, Map<Integer, Supply> supplies)
    implements Serializable {
  sealed interface Supply extends Serializable {}

  /**
   * Kept rows, of which only some may be the task's.
   *
   * @param firstTap the tap of the first lot, which the others' follow; or -1 to read their files
   */
  record Lots(List<Lot> lots, int firstTap, long skip, long take) implements Supply {}

  record Whole(Cluster.Broadcast rows) implements Supply {}

  record TableParts(List<TableRead.Part> parts) implements Supply {}

  record FilePiece(int piece) implements Supply {}
}
