package dev.furrow.engine.exchange;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Sorts longs, each with a row number, by a radix sort that adapts to the range of the values. */
final class WordSorter {
  private static final int FEW = 24;
  private static final int MOST_BITS = 12;

  long[] words = new long[0];
  int[] rows = new int[0];
  long[] spareWords = new long[0];

  private int[] spareRows = new int[0];

  /** A table of buckets for each depth of recursion. */
  private final List<int[]> tables = new ArrayList<>();

  /** Numbers the rows from 0, and leaves the words to the caller. */
  void reset(int size) {
    if (size > words.length) {
      int room = size + size / 8;
      words = new long[room];
      rows = new int[room];
      spareWords = new long[room];
      spareRows = new int[room];
    }
    for (int row = 0; row < size; row++) {
      rows[row] = row;
    }
  }

  void swapWords() {
    long[] other = spareWords;
    spareWords = words;
    words = other;
  }

  void sort(int from, int to) {
    if (to - from <= FEW || spread(from, to, 0)) {
      insert(from, to);
    }
  }

  /** Leaves only short stretches out of order, and tells whether there may be any. */
  private boolean spread(int from, int to, int depth) {
    long[] words = this.words;
    int firstFall = from + 1;
    while (firstFall < to && words[firstFall - 1] <= words[firstFall]) {
      firstFall++;
    }
    if (firstFall == to) {
      return false;
    }
    long least = words[from];
    long greatest = words[firstFall - 1];
    for (int i = firstFall; i < to; i++) {
      least = Math.min(least, words[i]);
      greatest = Math.max(greatest, words[i]);
    }
    int bits = Math.min(MOST_BITS, Integer.SIZE + 1 - Integer.numberOfLeadingZeros(to - from));
    int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(greatest - least) - bits);
    int buckets = (int) ((greatest - least) >>> shift) + 1;
    if (depth == tables.size()) {
      tables.add(new int[1 << MOST_BITS]);
    }
    int[] ends = tables.get(depth);
    int largest = distribute(from, to, least, shift, ends, buckets);
    if (shift > 0 && largest > FEW) {
      for (int bucket = 0, start = from; bucket < buckets; start = ends[bucket++]) {
        if (ends[bucket] - start > FEW) {
          spread(start, ends[bucket], depth + 1);
        }
      }
    }
    return shift > 0;
  }

  /** Moves the words into their buckets, and gives the size of the largest. */
  private int distribute(int from, int to, long least, int shift, int[] ends, int buckets) {
    long[] words = this.words;
    int[] rows = this.rows;
    Arrays.fill(ends, 0, buckets, 0);
    for (int i = from; i < to; i++) {
      ends[(int) ((words[i] - least) >>> shift)]++;
    }
    int largest = 0;
    for (int bucket = 0, start = from; bucket < buckets; bucket++) {
      int count = ends[bucket];
      largest = Math.max(largest, count);
      ends[bucket] = start;
      start += count;
    }
    for (int i = from; i < to; i++) {
      int place = ends[(int) ((words[i] - least) >>> shift)]++;
      spareWords[place] = words[i];
      spareRows[place] = rows[i];
    }
    System.arraycopy(spareWords, from, words, from, to - from);
    System.arraycopy(spareRows, from, rows, from, to - from);
    return largest;
  }

  private void insert(int from, int to) {
    long[] words = this.words;
    int[] rows = this.rows;
    for (int i = from + 1; i < to; i++) {
      long word = words[i];
      if (words[i - 1] > word) {
        int row = rows[i];
        int place = i;
        for (; place > from && words[place - 1] > word; place--) {
          words[place] = words[place - 1];
          rows[place] = rows[place - 1];
        }
        words[place] = word;
        rows[place] = row;
      }
    }
  }
}
