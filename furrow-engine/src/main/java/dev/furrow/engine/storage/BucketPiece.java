package dev.furrow.engine.storage;

import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.OrderKey;
import dev.furrow.engine.duckdb.Ranges;
import dev.furrow.engine.parse.SqlText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the pieces into which a large bucket is cut, by one of its keys, so that all cores have
 * work.
 *
 * @param key the key's place among the bucketing's columns
 * @param test with a hole for the key's stored value
 * @param values those that pass the test, or null if only SQL can tell
 */
public record BucketPiece(int key, SqlText test, @Nullable Ranges values, boolean first)
    implements Serializable {
  /**
   * Ranges of the column that the files are sorted by, each of which needs only its own row groups.
   */
  public static List<BucketPiece> byRange(TableRead bucket, int column, int key, int count) {
    SqlType type = StoredTypes.of(bucket.table().fields().get(column));
    List<OrderKey> starts =
        bucket.parts().stream()
            .flatMap(part -> bucket.groups(part).stream())
            .flatMap(group -> Stream.ofNullable(group.columns().get(column).bounds().least()))
            .sorted()
            .toList();
    List<OrderKey> cuts = new ArrayList<>();
    for (int i = 1; i < count && !starts.isEmpty(); i++) {
      cuts.add(starts.get(i * starts.size() / count));
    }
    List<OrderKey> usable =
        cuts.stream().distinct().filter(cut -> StoredKeys.sql(type, cut).isPresent()).toList();
    IntFunction<String> value = cut -> StoredKeys.sql(type, usable.get(cut)).orElseThrow();
    SqlText hole = SqlText.hole(0);
    List<BucketPiece> slices = new ArrayList<>();
    for (int i = 0; i <= usable.size(); i++) {
      boolean last = i == usable.size();
      SqlText from = i == 0 ? SqlText.of("true") : SqlText.of(hole, " >= ", value.apply(i - 1));
      slices.add(
          new BucketPiece(
              key,
              last
                  ? SqlText.of("(", from, " OR ", hole, " IS NULL)")
                  : SqlText.of(from, " AND ", hole, " < ", value.apply(i)),
              Ranges.of(
                  i == 0 ? OrderKey.LEAST : usable.get(i - 1),
                  last ? OrderKey.NULL.next() : usable.get(i)),
              i == 0));
    }
    return slices;
  }

  /** Each reads the whole bucket. Integers of all widths must hash alike. */
  public static List<BucketPiece> byHash(SqlType type, int key, int count) {
    String cast = type.isInteger() && type.fitsLong() ? "::BIGINT" : "";
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                new BucketPiece(
                    key,
                    SqlText.of("hash(", SqlText.hole(0), cast, ") % ", count, " = ", i),
                    null,
                    i == 0))
        .toList();
  }

  public TableRead of(TableRead bucket, Bucketing bucketing) {
    return bucket.withTest(
        test.fill(unused -> SqlText.of("s" + bucketing.columns().get(key))).toString());
  }
}
