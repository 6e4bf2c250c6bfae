package dev.furrow.functions;

import dev.furrow.api.Clause;
import dev.furrow.api.Column;
import dev.furrow.api.Field;
import dev.furrow.api.Input;
import dev.furrow.api.RowCursor;
import dev.furrow.api.RowWriter;
import dev.furrow.api.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/**
 * Sets of items as bits. SQL compares each row's item with every wanted item, so any type and
 * collation works, and only the bits move.
 */
final class ItemSets {
  /** The sign bit stays clear, as SQL refuses to shift into it. */
  private static final int BITS = 63;

  private final List<Column> words = new ArrayList<>();
  private final List<long[]> sets = new ArrayList<>();

  ItemSets(Input input, Field item, List<Clause> clauses) {
    List<List<String>> wanted =
        clauses.stream()
            .map(set -> set.values().stream().map(each -> each.castTo(item.type()).sql()).toList())
            .toList();
    List<String> items = wanted.stream().flatMap(List::stream).distinct().toList();
    for (int first = 0; first < items.size(); first += BITS) {
      var word = new StringJoiner(" | ", "coalesce(", ", 0)");
      for (int at = first; at < Math.min(first + BITS, items.size()); at++) {
        word.add(
            "((%s = %s)::BIGINT << %s)"
                .formatted(Sql.identifier(item.name()), items.get(at), at - first));
      }
      words.add(input.compute(word.toString()));
    }
    for (List<String> set : wanted) {
      long[] bits = new long[words.size()];
      set.stream().mapToInt(items::indexOf).forEach(at -> bits[at / BITS] |= 1L << (at % BITS));
      sets.add(bits);
    }
  }

  /** The wanted items among the rows. */
  long[] found(RowCursor rows) {
    long[] bits = new long[words.size()];
    while (rows.next()) {
      for (int word = 0; word < bits.length; word++) {
        bits[word] |= rows.getLong(words.get(word));
      }
    }
    return bits;
  }

  /** Makes one row stand for all that were found. */
  RowWriter write(long[] found, RowWriter out) {
    for (int word = 0; word < found.length; word++) {
      out.setLong(words.get(word), found[word]);
    }
    return out;
  }

  boolean anyWithin(long[] found) {
    for (long[] set : sets) {
      long missing = 0;
      for (int word = 0; word < found.length; word++) {
        missing |= set[word] & ~found[word];
      }
      if (missing == 0) {
        return true;
      }
    }
    return false;
  }
}
