package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.data.Batch;
import dev.furrow.engine.exchange.Groups;
import dev.furrow.engine.exchange.Keys;
import dev.furrow.engine.plan.SortKey;
import dev.furrow.runner.instance.Cursor;
import dev.furrow.runner.instance.KeyRow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Goes through the groups of one sorted input, and feeds a cursor a group that spans batches. */
final class GroupReader implements Cursor.More {
  private final int port;
  private final List<SortKey> keys;
  private final Groups.Reader batches;
  private @Nullable Groups current;
  private int group;

  /** The batch in which the present group began. */
  private @Nullable Batch opened;

  private final boolean hashed;

  /**
   * {@code hashed}: whether groups follow one another by their hash, and not only by their keys.
   */
  GroupReader(int port, List<SortKey> keys, boolean hashed, Groups.Reader batches) {
    this.hashed = hashed;
    this.port = port;
    this.keys = keys;
    this.batches = batches;
    this.current = batches.next();
  }

  int port() {
    return port;
  }

  boolean hasGroup() {
    return current != null;
  }

  /** Orders the groups that two readers are at. */
  int compareTo(GroupReader other) {
    Groups left = requireNonNull(current);
    Groups right = requireNonNull(other.current);
    int leftRow = left.start(group);
    int rightRow = right.start(other.group);
    int byHash =
        !hashed
            ? 0
            : Long.compare(
                Keys.hash(left.rows(), keys, leftRow),
                Keys.hash(right.rows(), other.keys, rightRow));
    return byHash != 0
        ? byHash
        : Keys.compare(left.rows(), leftRow, keys, right.rows(), rightRow, other.keys);
  }

  void open(Cursor cursor, KeyRow key) {
    Groups groups = requireNonNull(current);
    if (opened != groups.rows()) {
      opened = groups.rows();
    }
    key.show(port, groups.rows(), groups.start(group));
    cursor
        .restart(groups.goesOn(group) ? this : null)
        .moveTo(groups.rows(), groups.start(group), groups.end(group));
  }

  @Override
  public boolean supply(Cursor cursor) {
    if (!requireNonNull(current).goesOn(group)) {
      return false;
    }
    current = requireNonNull(batches.next());
    group = 0;
    cursor.moveTo(current.rows(), 0, current.end(0));
    return true;
  }

  /** Skips what the function left unread. {@code release} must end all use of the rows so far. */
  void nextGroup(Runnable release) {
    Groups groups = requireNonNull(current);
    if (group + 1 < groups.count() && groups.rows() == opened) {
      group++;
      return;
    }
    while (groups.goesOn(group)) {
      groups = requireNonNull(batches.next());
      group = 0;
    }
    current = groups;
    if (++group == groups.count()) {
      current = batches.next();
      group = 0;
    }
    if (opened != null && current != null && current.rows() != opened) {
      release.run();
      batches.recycle(opened);
    }
  }
}
