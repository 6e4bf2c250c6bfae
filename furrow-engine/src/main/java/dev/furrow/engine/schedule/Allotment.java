package dev.furrow.engine.schedule;

import dev.furrow.engine.storage.BucketPiece;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Where one process's part of a stage stands in the whole.
 *
 * @param first whether no other part comes before it
 * @param slice the piece of its one bucket, if it is not all of it
 */
public record Allotment(boolean first, @Nullable BucketPiece slice) implements Serializable {
  static final Allotment ALL = new Allotment(true, null);
}
