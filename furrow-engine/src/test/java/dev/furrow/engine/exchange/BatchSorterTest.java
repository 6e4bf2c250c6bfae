package dev.furrow.engine.exchange;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.ByteValues;
import dev.furrow.data.IntValues;
import dev.furrow.data.LongValues;
import dev.furrow.data.Values;
import dev.furrow.engine.plan.SortKey;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the sorter's several methods against plain comparisons. */
final class BatchSorterTest {
  private static final List<SqlType> FORMS =
      List.of(SqlType.BIGINT, SqlType.BIGINT, SqlType.INTEGER, SqlType.DOUBLE, SqlType.VARCHAR);
  private static final double[] ODD_DOUBLES = {0.0, -0.0, Double.NaN, Double.NEGATIVE_INFINITY};

  static IntStream seeds() {
    return IntStream.range(0, 160);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void sortsAnyRows(int seed) {
    var random = new Random(seed * 7919L);
    int groupWidth = random.nextInt(5) == 0 ? 2 * random.nextInt(2) : 1;
    List<SqlType> types = new ArrayList<>();
    List<SortKey> keys = new ArrayList<>();
    for (int column = 0, width = groupWidth + random.nextInt(3); column < width; column++) {
      SqlType type = FORMS.get(random.nextInt(FORMS.size()));
      boolean descending = column >= groupWidth && random.nextBoolean();
      types.add(type);
      keys.add(new SortKey(column, type.isFloatingPoint(), descending, random.nextBoolean()));
    }
    types.add(SqlType.INTEGER);
    List<SortKey> groups = keys.subList(0, groupWidth);
    var sorter = new BatchSorter(types, groups, keys.subList(groupWidth, keys.size()));
    // One sorter takes batches of very different sizes in turn.
    for (int round = 0; round < 4; round++) {
      int size = seed % 20 == round ? 300_000 : 1 + random.nextInt(1 << random.nextInt(15));
      Batch rows = rows(types, size, random);
      boolean toMerge = random.nextBoolean();
      Groups sorted = toMerge ? sorter.sortToMerge(rows) : sorter.sort(rows);
      checkSameRows(rows, sorted.rows(), keys);
      checkGroups(sorted, groups, keys, toMerge);
    }
  }

  private static void checkSameRows(Batch given, Batch sorted, List<SortKey> keys) {
    var numbers = (IntValues) sorted.column(keys.size());
    var seen = new BitSet();
    assertThat(sorted.size()).isEqualTo(given.size());
    assertThat(
            IntStream.range(0, sorted.size())
                .filter(row -> Keys.compare(sorted, row, keys, given, numbers.get(row), keys) != 0))
        .isEmpty();
    IntStream.range(0, sorted.size()).map(numbers::get).forEach(seen::set);
    assertThat(seen.cardinality()).isEqualTo(given.size());
  }

  private static void checkGroups(
      Groups sorted, List<SortKey> groups, List<SortKey> keys, boolean toMerge) {
    Batch rows = sorted.rows();
    Comparator<Integer> byGroup =
        Comparator.<Integer>comparingLong(row -> Keys.hash(rows, groups, row))
            .thenComparing((one, other) -> Keys.compare(rows, one, groups, rows, other, groups));
    assertThat(sorted.start(0)).isZero();
    assertThat(sorted.end(sorted.count() - 1)).isEqualTo(rows.size());
    assertThat(
            IntStream.range(0, sorted.count())
                .flatMap(group -> IntStream.range(sorted.start(group) + 1, sorted.end(group)))
                .filter(
                    row ->
                        byGroup.compare(row - 1, row) != 0
                            || Keys.compare(rows, row - 1, keys, rows, row, keys) > 0))
        .isEmpty();
    var starts = IntStream.range(0, sorted.count()).map(sorted::start).boxed();
    List<Integer> firsts = (toMerge ? starts : starts.sorted(byGroup)).toList();
    assertThat(
            IntStream.range(1, firsts.size())
                .filter(i -> byGroup.compare(firsts.get(i - 1), firsts.get(i)) >= 0))
        .isEmpty();
  }

  private static Batch rows(List<SqlType> types, int size, Random random) {
    var rows = new Batch(types);
    for (int column = 0; column < types.size() - 1; column++) {
      LongSupplier numbers = numbers(size, random);
      boolean hasNulls = random.nextInt(4) == 0;
      for (int row = 0; row < size; row++) {
        if (hasNulls && random.nextInt(10) == 0) {
          rows.column(column).addNull();
        } else {
          add(rows.column(column), types.get(column), numbers.getAsLong());
        }
      }
    }
    IntStream.range(0, size).forEach(((IntValues) rows.column(types.size() - 1))::add);
    return rows;
  }

  private static LongSupplier numbers(int size, Random random) {
    int few = 1 + random.nextInt(size) / (1 << random.nextInt(12));
    return switch (random.nextInt(6)) {
      case 0 -> random::nextLong;
      case 1 -> () -> random.nextLong() >> random.nextInt(Long.SIZE);
      case 2 ->
          () -> random.nextInt(50) == 0 ? Long.MIN_VALUE : Long.MAX_VALUE - random.nextInt(few);
      case 3 -> () -> (long) random.nextInt(few) << 40 | random.nextInt(3);
      default -> () -> random.nextInt(few) - 1L;
    };
  }

  private static void add(Values column, SqlType type, long number) {
    if (column instanceof ByteValues text) {
      text.add(
          number == 0 ? new byte[0] : ("x".repeat((int) (number & 15)) + number).getBytes(UTF_8));
    } else if (column instanceof IntValues ints) {
      ints.add((int) number);
    } else if (type.isFloatingPoint()) {
      double value =
          number >= 0 && number < ODD_DOUBLES.length ? ODD_DOUBLES[(int) number] : number / 3.0;
      ((LongValues) column).add(Double.doubleToLongBits(value));
    } else {
      ((LongValues) column).add(number);
    }
  }
}
