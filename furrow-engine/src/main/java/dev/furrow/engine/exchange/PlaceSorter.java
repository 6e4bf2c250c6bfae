package dev.furrow.engine.exchange;

import java.util.Arrays;

/**
 * Nearly sorts all groups of a batch at once. It guesses each row's place from where its word lies
 * between its group's least and greatest, and sorts the guesses by digits, with no comparison. A
 * guess never falls as the word grows, so only rows with equal guesses can be out of order.
 */
final class PlaceSorter {
  /** So that two passes do for a usual partition, and their counts stay in the nearest cache. */
  private static final int MOST_DIGIT_BITS = 11;

  /** There are at least 2 to this many guesses for each row. */
  private static final int FEWEST_SPARE_BITS = 4;

  private static final int WANTED_SPARE_BITS = 7;

  /** Rows from one index up to another. */
  @FunctionalInterface
  interface Ties {
    void settle(int from, int to);
  }

  private final int[] counts = new int[3 << MOST_DIGIT_BITS];
  private final int[] places = new int[1 << MOST_DIGIT_BITS];

  /** By group. */
  private long[] least = new long[0];

  private long[] greatest = new long[0];
  private int[] shifts = new int[0];

  /** Sorts the sorter's rows by their groups and words. Ties may use it within their range. */
  void sort(WordSorter sorter, HashGroups groups, int size, Ties ties) {
    int rowBits = Integer.SIZE - Integer.numberOfLeadingZeros(size);
    int passes = rowBits + FEWEST_SPARE_BITS <= 2 * MOST_DIGIT_BITS ? 2 : 3;
    int digitBits =
        Math.min(
            passes == 2 ? MOST_DIGIT_BITS : MOST_DIGIT_BITS - 1,
            (rowBits + WANTED_SPARE_BITS + 1) / passes);
    int spareBits = Math.max(0, passes * digitBits - rowBits);
    findRanges(sorter.words, groups, size);
    chooseShifts(groups, spareBits);
    guess(sorter.words, groups, size, spareBits);
    if (rowBits > passes * digitBits) {
      Arrays.sort(sorter.words, 0, size);
    } else {
      sortByDigits(sorter, size, passes, digitBits);
    }
    settle(sorter, size, ties);
  }

  private void findRanges(long[] words, HashGroups found, int size) {
    if (found.count >= least.length) {
      least = new long[found.sizes.length];
      greatest = new long[least.length];
      shifts = new int[least.length];
    }
    Arrays.fill(least, 0, found.count + 1, Long.MAX_VALUE);
    Arrays.fill(greatest, 0, found.count + 1, Long.MIN_VALUE);
    int[] groups = found.groups;
    for (int row = 0; row < size; row++) {
      int group = groups[row];
      least[group] = Math.min(least[group], words[row]);
      greatest[group] = Math.max(greatest[group], words[row]);
    }
  }

  /** Such that a group's guesses stay below the next group's. */
  private void chooseShifts(HashGroups found, int spareBits) {
    for (int group = 1; group <= found.count; group++) {
      int rangeBits = Long.SIZE - Long.numberOfLeadingZeros(greatest[group] - least[group]);
      int roomBits = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(found.sizes[group]);
      shifts[group] = Math.max(0, rangeBits - roomBits - spareBits);
    }
  }

  /** Each word becomes its guess, and below that its row. */
  private void guess(long[] words, HashGroups found, int size, int spareBits) {
    int[] groups = found.groups;
    int[] starts = found.starts;
    for (int row = 0; row < size; row++) {
      int group = groups[row];
      long guess =
          ((long) starts[group] << spareBits) + ((words[row] - least[group]) >>> shifts[group]);
      words[row] = guess << Integer.SIZE | row;
    }
  }

  private void sortByDigits(WordSorter sorter, int size, int passes, int digitBits) {
    Arrays.fill(counts, 0, passes << digitBits, 0);
    count(sorter.words, size, digitBits, passes == 3);
    for (int pass = 0; pass < passes; pass++) {
      sortByDigit(sorter.words, sorter.spareWords, size, pass, digitBits);
      sorter.swapWords();
    }
  }

  private void count(long[] words, int size, int bits, boolean third) {
    int mask = (1 << bits) - 1;
    for (int i = 0; i < size; i++) {
      int guess = (int) (words[i] >>> Integer.SIZE);
      counts[guess & mask]++;
      counts[(1 << bits) + (guess >>> bits & mask)]++;
      if (third) {
        counts[(2 << bits) + (guess >>> (2 * bits))]++;
      }
    }
  }

  private void sortByDigit(long[] from, long[] to, int size, int pass, int bits) {
    int[] places = this.places;
    int mask = (1 << bits) - 1;
    for (int digit = 0, start = 0; digit <= mask; digit++) {
      places[digit] = start;
      start += counts[(pass << bits) + digit];
    }
    int shift = Integer.SIZE + pass * bits;
    for (int i = 0; i < size; i++) {
      long word = from[i];
      to[places[(int) (word >>> shift) & mask]++] = word;
    }
  }

  private static void settle(WordSorter sorter, int size, Ties ties) {
    long[] words = sorter.words;
    int[] rows = sorter.rows;
    for (int i = 0; i < size; i++) {
      rows[i] = (int) words[i];
    }
    for (int from = nextTie(words, 0, size), to; from < size; from = nextTie(words, to, size)) {
      to = from + 2;
      while (to < size && (words[to] ^ words[from]) >>> Integer.SIZE == 0) {
        to++;
      }
      ties.settle(from, to);
    }
  }

  private static int nextTie(long[] words, int from, int size) {
    for (int i = from + 1; i < size; i++) {
      if ((words[i] ^ words[i - 1]) >>> Integer.SIZE == 0) {
        return i - 1;
      }
    }
    return size;
  }
}
