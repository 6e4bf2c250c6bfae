package dev.furrow.engine.exchange;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.Values;
import dev.furrow.engine.plan.SortKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;

/**
 * Sorts a batch into groups, and orders each. Every key is taken as a series of longs, and only
 * rows that tie on one long are sorted by the next. Its buffers serve many batches.
 */
public final class BatchSorter {
  /** Text goes seven bytes at a time. The eighth byte counts them, or says that more follow. */
  private static final int TEXT_STEP = 7;

  private static final int MORE_TEXT = TEXT_STEP + 1;

  private static final int FEWEST_TO_GUESS = 32;

  /** Whether a row is NULL in a column, or else its value there. */
  private record Level(Values values, SortKey key, boolean ofNulls) {
    boolean isOneWord() {
      return !ofNulls && !(values instanceof ByteValues);
    }

    boolean ties(int row, int other) {
      if (ofNulls) {
        return values.isNull(row) == values.isNull(other);
      }
      return values instanceof ByteValues bytes
          ? bytes.areEqual(row, other)
          : Keys.word(values, row, key.floating()) == Keys.word(values, other, key.floating());
    }
  }

  private final List<SortKey> groups;
  private final List<SortKey> order;
  private final WordSorter sorter = new WordSorter();
  private final HashGroups found = new HashGroups();
  private final PlaceSorter places = new PlaceSorter();
  private final Batch sorted;
  private Level[] levels = new Level[0];
  private int groupLevels;
  private int[] starts = new int[2];
  private int groupCount;

  public BatchSorter(List<SqlType> types, List<SortKey> groups, List<SortKey> order) {
    this.groups = groups;
    this.order = order;
    this.sorted = new Batch(types);
  }

  /** The result is valid until the next call. */
  public Groups sort(Batch batch) {
    return sort(batch, false);
  }

  /** With the groups in the order of {@link Keys}, as a merge needs them. */
  Groups sortToMerge(Batch batch) {
    return sort(batch, true);
  }

  private Groups sort(Batch batch, boolean byHash) {
    int size = batch.size();
    chooseLevels(batch);
    sorter.reset(size);
    boolean byValue = groups.size() == 1 && firstKey(batch).isOneWord();
    if (byValue) {
      loadAll(firstKey(batch), size);
    } else {
      Keys.hash(batch, groups, sorter.words);
    }
    if (size >= FEWEST_TO_GUESS && found.find(sorter.words, size) && hashesSettleGroups(size)) {
      groupCount = found.count;
      starts = starts.length > groupCount ? starts : new int[2 * groupCount];
      if (byHash) {
        found.placeByHash(starts, byValue ? Keys::hashOfWord : LongUnaryOperator.identity());
      } else {
        found.place(starts);
      }
      sortWithinGroups(size);
    } else {
      Keys.hash(batch, groups, sorter.words);
      sortLevelByLevel(size);
    }
    starts[groupCount] = size;
    sorted.clear();
    sorted.addRows(batch, sorter.rows, 0, size);
    return new Groups(sorted, starts, groupCount, false);
  }

  private Level firstKey(Batch batch) {
    SortKey key = groups.get(0);
    return new Level(
        batch.column(key.column()), new SortKey(key.column(), key.floating(), false, false), false);
  }

  /** Whether all rows with one hash have the same keys, as they nearly always do. */
  private boolean hashesSettleGroups(int size) {
    for (int level = 0; level < groupLevels; level++) {
      for (int row = 0; row < size; row++) {
        if (!levels[level].ties(row, found.members[found.groups[row]])) {
          return false;
        }
      }
    }
    return true;
  }

  private void sortWithinGroups(int size) {
    if (groupLevels < levels.length && levels[groupLevels].isOneWord()) {
      loadAll(levels[groupLevels], size);
      places.sort(sorter, found, size, (from, to) -> sortBy(from, to, groupLevels));
      return;
    }
    found.list(sorter.rows, size);
    for (int group = 0; group < groupCount; group++) {
      sortBy(starts[group], group + 1 < groupCount ? starts[group + 1] : size, groupLevels);
    }
  }

  private void sortLevelByLevel(int size) {
    sorter.sort(0, size);
    groupCount = 0;
    for (int from = 0, to; from < size; from = to) {
      to = endOfTie(from, size);
      refine(from, to, 0);
    }
  }

  private void chooseLevels(Batch batch) {
    List<Level> chosen = new ArrayList<>();
    for (int i = 0; i < groups.size() + order.size(); i++) {
      boolean grouping = i < groups.size();
      SortKey key = grouping ? groups.get(i) : order.get(i - groups.size());
      Values values = batch.column(key.column());
      if (values.mayHaveNulls()) {
        chosen.add(new Level(values, key, true));
      }
      boolean settledByHash = grouping && groups.size() == 1 && !(values instanceof ByteValues);
      if (!settledByHash) {
        chosen.add(new Level(values, key, false));
      }
      groupLevels = grouping ? chosen.size() : groupLevels;
    }
    levels = chosen.toArray(Level[]::new);
  }

  /** Sorts rows that tie on all levels before this one. */
  private void refine(int from, int to, int level) {
    if (level == groupLevels || (to - from == 1 && level < groupLevels)) {
      if (groupCount + 1 == starts.length) {
        starts = Arrays.copyOf(starts, 2 * starts.length);
      }
      starts[groupCount++] = from;
    }
    sortBy(from, to, level);
  }

  private void sortBy(int from, int to, int level) {
    if (to - from == 1 || level == levels.length) {
      return;
    }
    Level current = levels[level];
    if (!current.ofNulls && current.values instanceof ByteValues) {
      refineText(from, to, level, 0);
      return;
    }
    load(current, from, to);
    sorter.sort(from, to);
    if (level + 1 < levels.length || level < groupLevels) {
      for (int start = from, end; start < to; start = end) {
        end = endOfTie(start, to);
        refine(start, end, level + 1);
      }
    }
  }

  private void refineText(int from, int to, int level, int firstOffset) {
    long flip = levels[level].key.descending() ? -1 : 0;
    int offset = firstOffset;
    // A long common prefix is a loop, not a recursion.
    do {
      loadText((ByteValues) levels[level].values, from, to, offset, flip);
      sorter.sort(from, to);
      offset += TEXT_STEP;
    } while (sorter.words[from] == sorter.words[to - 1] && hasMoreText(from, flip));
    for (int start = from, end; start < to; start = end) {
      end = endOfTie(start, to);
      if (end - start > 1 && hasMoreText(start, flip)) {
        refineText(start, end, level, offset);
      } else {
        refine(start, end, level + 1);
      }
    }
  }

  private boolean hasMoreText(int at, long flip) {
    return (byte) (sorter.words[at] ^ flip) == MORE_TEXT;
  }

  private int endOfTie(int from, int limit) {
    long[] words = sorter.words;
    int to = from + 1;
    while (to < limit && words[to] == words[from]) {
      to++;
    }
    return to;
  }

  /** While the rows are still in their order. */
  private void loadAll(Level level, int size) {
    if (level.values instanceof LongValues longs
        && !level.key.floating()
        && !level.key.descending()) {
      longs.view(0, size).get(sorter.words, 0, size);
    } else {
      load(level, 0, size);
    }
  }

  private void load(Level level, int from, int to) {
    long[] words = sorter.words;
    int[] rows = sorter.rows;
    long flip = level.key.descending() ? -1 : 0;
    if (level.ofNulls) {
      for (int i = from; i < to; i++) {
        words[i] = level.values.isNull(rows[i]) == level.key.nullsFirst() ? 0 : 1;
      }
    } else if (level.values instanceof LongValues longs && !level.key.floating()) {
      for (int i = from; i < to; i++) {
        words[i] = longs.get(rows[i]) ^ flip;
      }
    } else {
      for (int i = from; i < to; i++) {
        words[i] = Keys.word(level.values, rows[i], level.key.floating()) ^ flip;
      }
    }
  }

  private void loadText(ByteValues text, int from, int to, int offset, long flip) {
    long[] words = sorter.words;
    int[] rows = sorter.rows;
    for (int i = from; i < to; i++) {
      int at = text.start(rows[i]) + offset;
      int left = text.end(rows[i]) - at;
      long bytes = text.word(at) & ~(-1L >>> (Byte.SIZE * Math.min(left, TEXT_STEP)));
      words[i] = (bytes | Math.min(left, MORE_TEXT)) ^ Long.MIN_VALUE ^ flip;
    }
  }
}
