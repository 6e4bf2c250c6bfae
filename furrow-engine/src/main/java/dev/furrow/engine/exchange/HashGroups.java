package dev.furrow.engine.exchange;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;

/** Gives the rows with one word a group number, and each group its place. */
final class HashGroups {
  /** With more, the table would leave a core's cache, and sorting the hashes is faster. */
  private static final int MOST_GROUPS = 1 << 15;

  private static final int SLOTS_FOR_A_GROUP = 4;
  private static final int ROWS_AT_ONCE = 256;

  /** Not the one of {@link Keys}, by which the rows of a partition are alike. */
  private static final long ODD_MULTIPLIER = 0xD6E8FEB86659FD93L;

  /** By row. Groups are numbered from 1. */
  int[] groups = new int[0];

  /** By group: one of its rows, how many it has, and where they start once they are sorted. */
  int[] members = new int[1];

  int[] sizes = new int[1];
  int[] starts = new int[1];
  int count;

  private final WordSorter byHash = new WordSorter();
  private long[] wordOf = new long[1];

  /** Group numbers by their words, and 0 where there is none. */
  private char[] table = new char[0];

  private int slotShift;
  private long probesLeft;

  /** False if the groups are too many, or their words too much alike. */
  boolean find(long[] words, int size) {
    makeRoom(size);
    boolean found = number(words, size);
    clearTable();
    return found;
  }

  /** Puts the groups in the order of their first rows, and lists where each starts. */
  void place(int[] startsInOrder) {
    for (int group = 1, start = 0; group <= count; start += sizes[group++]) {
      startsInOrder[group - 1] = start;
      starts[group] = start;
    }
  }

  /** The same in the order of their hashes. */
  void placeByHash(int[] startsInOrder, LongUnaryOperator hashOfWord) {
    byHash.reset(count);
    for (int group = 1; group <= count; group++) {
      byHash.words[group - 1] = hashOfWord.applyAsLong(wordOf[group]);
    }
    byHash.sort(0, count);
    for (int i = 0, start = 0; i < count; i++) {
      int group = byHash.rows[i] + 1;
      startsInOrder[i] = start;
      starts[group] = start;
      start += sizes[group];
    }
  }

  /** Lists the rows group by group. This uses up the starts. */
  void list(int[] rows, int size) {
    for (int row = 0; row < size; row++) {
      rows[starts[groups[row]]++] = row;
    }
  }

  private void makeRoom(int size) {
    if (size > groups.length) {
      groups = new int[size + size / 8];
    }
    int most = Math.min(size, MOST_GROUPS);
    if (most >= sizes.length) {
      int room = Math.min(MOST_GROUPS, 2 * Integer.highestOneBit(most));
      members = new int[room + 1];
      sizes = new int[room + 1];
      starts = new int[room + 1];
      wordOf = new long[room + 1];
      table = new char[SLOTS_FOR_A_GROUP * room];
      slotShift = Long.SIZE - Integer.numberOfTrailingZeros(table.length);
    }
    Arrays.fill(sizes, 0, Math.min(sizes.length, count + 1), 0);
  }

  private boolean number(long[] words, int size) {
    count = 0;
    probesLeft = 4L * size;
    int row = 0;
    while (row < size && count < MOST_GROUPS && probesLeft >= 0) {
      // Most rows meet their group at once. This loop is all that they need.
      row = numberKnown(words, row, size);
      if (row < size) {
        // Where many groups are new, the loop above would stop at every turn.
        row = numberAny(words, row, Math.min(size, row + (count > row / 8 ? ROWS_AT_ONCE : 1)));
      }
    }
    return row == size;
  }

  private int numberKnown(long[] words, int from, int to) {
    for (int row = from; row < to; row++) {
      int group = table[slotOf(words[row])];
      if (group == 0 || wordOf[group] != words[row]) {
        return row;
      }
      sizes[group]++;
      groups[row] = group;
    }
    return to;
  }

  private int numberAny(long[] words, int from, int to) {
    int last = count;
    int row = from;
    for (; row < to && last < MOST_GROUPS; row++) {
      long word = words[row];
      // An empty slot then matches too, so no branch depends on whether the group is new.
      wordOf[0] = word;
      int slot = slotOf(word);
      while (wordOf[table[slot]] != word) {
        slot = (slot + 1) & (table.length - 1);
        probesLeft--;
      }
      int isNew = (table[slot] - 1) >>> (Integer.SIZE - 1);
      last += isNew;
      int group = table[slot] | (last & -isNew);
      table[slot] = (char) group;
      wordOf[group] = word;
      members[group] = row;
      sizes[group]++;
      groups[row] = group;
    }
    count = last;
    return row;
  }

  private int slotOf(long word) {
    return (int) ((word * ODD_MULTIPLIER) >>> slotShift);
  }

  private void clearTable() {
    if (count > table.length / 64) {
      Arrays.fill(table, (char) 0);
      return;
    }
    for (int group = 1, mask = table.length - 1; group <= count; group++) {
      int slot = slotOf(wordOf[group]);
      while (table[slot] != group) {
        slot = (slot + 1) & mask;
      }
      table[slot] = 0;
    }
  }
}
