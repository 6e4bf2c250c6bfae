package dev.furrow.spatial.join;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Row;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds the rows of an index that rows of the other side match. */
final class IndexSearch<T> implements BoxTree.Visitor {
  private final Side<T> side;
  private final Index<T> index;
  private final double[] corner;
  private final boolean firstOnly;
  private final int order;
  private final boolean isFirst;

  /** For each indexed row, the latest turn in which it has matched: trips do so in many pieces. */
  private final long[] matchedIn;

  private long turn;

  /** Each has an indexed row in its upper half, and the other row in its lower one. */
  private long[] pairs = new long[64];

  private int count;

  private @Nullable T piece;
  private double[] box = {};
  private double distance;
  private long rank;
  private int position;

  /** {@code corner} is that of the cell, or has no axes. */
  IndexSearch(Side<T> side, Index<T> index, double[] corner, boolean firstOnly) {
    this.side = side;
    this.index = index;
    this.corner = corner;
    this.firstOnly = firstOnly;
    this.order = side.order();
    this.isFirst = side.isFirst();
    this.matchedIn = new long[(int) (index.end - index.start)];
  }

  /** Adds a row's pairs, under its position, and tells whether it has any. */
  boolean find(Row row, int at) {
    int before = count;
    turn++;
    position = at;
    for (T own : side.pieces(side.value(row))) {
      piece = own;
      box = side.box(own, row);
      distance = side.distance(row);
      rank = side.rank(row);
      if (!index.tree.search(box, this)) {
        break;
      }
    }
    return count > before;
  }

  @Override
  public boolean visit(int number, double[] boxes, int at) {
    int row = index.rows[number];
    if ((order != 0 && Long.compare(rank, index.ranks[number]) != order)
        || matchedIn[row] == turn
        || !isInCell(boxes, at)) {
      return true;
    }
    T own = requireNonNull(piece);
    T other = index.pieces.get(number);
    if (!side.criterion()
        .holds(isFirst ? own : other, isFirst ? other : own, distance + index.distances[number])) {
      return true;
    }
    matchedIn[row] = turn;
    pairs = count < pairs.length ? pairs : Arrays.copyOf(pairs, 2 * count);
    pairs[count++] = (long) row << Integer.SIZE | position;
    return !firstOnly;
  }

  /**
   * The reference point: of the cells that two boxes share, the one with the lower corner of their
   * overlap reports them. Both boxes start below this cell's upper end, or they would not be here.
   */
  private boolean isInCell(double[] boxes, int at) {
    for (int axis = 0; axis < corner.length; axis++) {
      if (box[2 * axis] < corner[axis] && boxes[at + 2 * axis] < corner[axis]) {
        return false;
      }
    }
    return true;
  }

  int pending() {
    return count;
  }

  @FunctionalInterface
  interface Pair {
    void accept(long indexed, int position);
  }

  /** {@code inOrder} is that of the indexed rows. */
  void drain(boolean inOrder, Pair pair) {
    if (inOrder) {
      Arrays.sort(pairs, 0, count);
    }
    for (int at = 0; at < count; at++) {
      pair.accept(index.start + (pairs[at] >>> Integer.SIZE), (int) pairs[at]);
    }
    count = 0;
  }
}
