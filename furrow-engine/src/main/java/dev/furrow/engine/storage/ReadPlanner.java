package dev.furrow.engine.storage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.Condition;
import dev.furrow.engine.duckdb.Ranges;
import dev.furrow.engine.parse.SqlText;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Narrows the read of a table: by buckets, then the bounds of files and of row groups, then an
 * index.
 */
public final class ReadPlanner {
  /**
   * An index is tried if its leaves are so many times smaller than the columns that they may save.
   */
  private static final int INDEX_ADVANTAGE = 4;

  private final Snapshot snapshot;
  private final Table table;
  private final List<SqlType> stored;
  private final List<Integer> columns;
  private final List<String> tests = new ArrayList<>();

  /** By column: what the tests let pass, and what is wanted after all else that is known. */
  private final Map<Integer, Ranges> passing = new HashMap<>();

  private final Map<Integer, Ranges> wanted = new HashMap<>();

  public ReadPlanner(Snapshot snapshot, List<Integer> columns) {
    this.snapshot = snapshot;
    this.table = snapshot.table();
    this.stored = table.storedTypes();
    this.columns = columns;
  }

  /** The test must be of one column, which {@link StoredTypes#keepsOrder}. */
  public void require(Condition test) {
    int column = test.columns().iterator().next();
    tests.add(test.sql().fill(unused -> SqlText.of("s" + column)).toString());
    passing.merge(column, test.passing(), Ranges::and);
    want(column, test.passing());
  }

  /** Says that rows with other values are of no use, though they do no harm. */
  public void want(int column, Ranges values) {
    wanted.merge(column, values, Ranges::and);
  }

  /** By bounds alone. */
  public TableRead withoutIndexes() {
    List<TableRead.Part> parts = new ArrayList<>();
    List<Optional<Map<Integer, Ranges>>> buckets =
        IntStream.range(0, table.layout().clustering().columns().size())
            .mapToObj(this::buckets)
            .toList();
    for (int place = 0; place < snapshot.files().size(); place++) {
      TableFile file = snapshot.files().get(place);
      if (snapshot.isRead().test(place)
          && IntStream.range(0, buckets.size())
              .allMatch(
                  key ->
                      buckets
                          .get(key)
                          .map(some -> some.containsKey(file.cell().get(key)))
                          .orElse(true))
          && mayHold(wanted, file.bounds()::get)) {
        parts.add(new TableRead.Part(file, place, null, true, file.rows()));
      }
    }
    Map<Integer, Ranges> known = TableRead.canPickGroups(parts.size()) ? wanted : passing;
    return read(known.isEmpty() ? parts : narrowed(parts, part -> groups(part, known)), null, "");
  }

  /**
   * {@code limit} is how many rows would do, if any rows would. {@code mayLookUp}: whether the rows
   * may come from an index alone.
   */
  public TableRead plan(OptionalLong limit, boolean mayLookUp) {
    TableRead best = withoutIndexes();
    if (limit.isPresent() && wanted.isEmpty()) {
      return first(limit.getAsLong(), best.parts());
    }
    // One that has all the columns comes first, as it needs no data file.
    for (Table.Index index :
        table.indexes().stream().sorted(Comparator.comparing(index -> !covers(index))).toList()) {
      if (best.lookup() == null && wanted.containsKey(index.columns().get(0))) {
        best = through(index, best, mayLookUp && covers(index)).orElse(best);
      }
    }
    return best;
  }

  /** The wanted values of a cluster key by their buckets, if they can be counted. */
  private Optional<Map<Integer, Ranges>> buckets(int key) {
    Bucketing clustering = table.layout().clustering();
    int column = clustering.columns().get(key);
    return wanted
        .getOrDefault(column, Ranges.ALL)
        .points()
        .map(
            values ->
                values.stream()
                    .collect(
                        Collectors.groupingBy(
                            value ->
                                Bucketing.bucket(
                                    stored.get(column), value, clustering.counts().get(key)),
                            Collectors.collectingAndThen(
                                Collectors.toList(),
                                some -> Ranges.union(some.stream().map(Ranges.Span::only))))));
  }

  /**
   * Each part's values to look up, by its place: no file is searched for those of other buckets.
   */
  private Map<Integer, Ranges> keys(int column, List<TableRead.Part> parts) {
    int key = table.layout().clustering().columns().indexOf(column);
    Optional<Map<Integer, Ranges>> buckets = key < 0 ? Optional.empty() : buckets(key);
    return parts.stream()
        .collect(
            toMap(
                TableRead.Part::place,
                part ->
                    buckets
                        .map(some -> some.get(part.file().cell().get(key)))
                        .orElse(wanted.getOrDefault(column, Ranges.ALL))));
  }

  private static boolean mayHold(Map<Integer, Ranges> ranges, IntFunction<Bounds> bounds) {
    return ranges.entrySet().stream()
        .allMatch(each -> bounds.apply(each.getKey()).mayHold(each.getValue()));
  }

  private List<Integer> groups(TableRead.Part part, Map<Integer, Ranges> ranges) {
    List<Footer.Group> groups = footer(part).groups();
    return IntStream.range(0, groups.size())
        .filter(
            group -> mayHold(ranges, column -> groups.get(group).columns().get(column).bounds()))
        .boxed()
        .toList();
  }

  private List<TableRead.Part> narrowed(
      List<TableRead.Part> parts, Function<TableRead.Part, List<Integer>> choice) {
    return parts.parallelStream()
        .flatMap(
            part -> {
              List<Integer> groups = choice.apply(part);
              List<Footer.Group> all = footer(part).groups();
              return groups.isEmpty()
                  ? Stream.empty()
                  : Stream.of(
                      new TableRead.Part(
                          part.file(),
                          part.place(),
                          groups,
                          groups.equals(groups(part, passing)),
                          groups.stream().mapToLong(group -> all.get(group).rows()).sum()));
            })
        .toList();
  }

  private TableRead first(long rows, List<TableRead.Part> parts) {
    List<TableRead.Part> enough = new ArrayList<>();
    long left = rows;
    for (int i = 0; i < parts.size() && left > 0; left -= parts.get(i++).rows()) {
      long last = left - 1;
      enough.addAll(
          left >= parts.get(i).rows() || !TableRead.canPickGroups(i + 1)
              ? List.of(parts.get(i))
              : narrowed(
                  List.of(parts.get(i)),
                  part -> IntStream.rangeClosed(0, footer(part).groupOf(last)).boxed().toList()));
    }
    return read(enough, null, "");
  }

  private boolean covers(Table.Index index) {
    return index.columns().containsAll(columns)
        && columns.stream()
            .map(table.fields()::get)
            .allMatch(field -> field.type().timeUnit().equals(StoredTypes.of(field).timeUnit()));
  }

  /** Empty if the index does not pay. */
  private Optional<TableRead> through(Table.Index index, TableRead before, boolean alone) {
    Map<Integer, Ranges> keys = keys(index.columns().get(0), before.parts());
    long mostLeaves =
        before.parts().stream().mapToLong(this::bytes).sum()
            / INDEX_ADVANTAGE
            / IndexWriter.NODE_BYTES;
    var left = new AtomicLong(mostLeaves);
    Map<Integer, long[]> leaves = new ConcurrentHashMap<>();
    boolean pays =
        before.parts().size() <= mostLeaves
            && before.parts().parallelStream()
                .allMatch(
                    part -> {
                      try (var reader =
                          new IndexReader(
                              snapshot.folder(),
                              part.file(),
                              index,
                              requireNonNull(keys.get(part.place())))) {
                        Optional<long[]> found = reader.leaves(left.get());
                        found.ifPresent(places -> leaves.put(part.place(), places));
                        return found.isPresent() && left.addAndGet(-found.get().length) >= 0;
                      }
                    });
    if (!pays) {
      return Optional.empty();
    }
    if (alone) {
      return Optional.of(
          read(
              before.parts(),
              new TableRead.Lookup(index, keys),
              ", from the index " + index.name() + " alone"));
    }
    List<TableRead.Part> parts =
        narrowed(
            before.parts(),
            part ->
                groupsHit(
                    part,
                    index,
                    requireNonNull(keys.get(part.place())),
                    requireNonNull(leaves.get(part.place()))));
    TableRead after = read(parts, null, ", by the index " + index.name());
    return TableRead.canPickGroups(parts.size()) && 3 * after.rows() <= 2 * before.rows()
        ? Optional.of(after)
        : Optional.empty();
  }

  private List<Integer> groupsHit(
      TableRead.Part part, Table.Index index, Ranges keys, long[] leaves) {
    Footer footer = footer(part);
    var hit = new BitSet();
    try (var reader = new IndexReader(snapshot.folder(), part.file(), index, keys)) {
      for (long leaf : leaves) {
        reader.read(
            leaf,
            index.columns().size(),
            (values, row) -> {
              if (IntStream.range(1, values.size())
                  .allMatch(
                      key ->
                          wanted
                              .getOrDefault(index.columns().get(key), Ranges.ALL)
                              .holds(values.get(key)))) {
                hit.set(footer.groupOf(row));
              }
            });
      }
    }
    return requireNonNull(part.groups()).stream().filter(hit::get).toList();
  }

  /** Even a column that compresses to nothing costs about a byte for each row. */
  private long bytes(TableRead.Part part) {
    List<Footer.Group> groups = footer(part).groups();
    return part.rows()
        + requireNonNullElse(part.groups(), List.<Integer>of()).stream()
            .flatMap(
                group ->
                    columns.stream()
                        .filter(column -> column < stored.size())
                        .map(groups.get(group).columns()::get))
            .mapToLong(chunk -> chunk.end() - chunk.start())
            .sum();
  }

  private Footer footer(TableRead.Part part) {
    return CheckedFile.open(snapshot.folder(), snapshot.folder().data(part.file().name()))
        .footer(stored);
  }

  private TableRead read(
      List<TableRead.Part> parts, TableRead.@Nullable Lookup lookup, String how) {
    String detail =
        String.format(Locale.ROOT, "%,d of %,d files", parts.size(), snapshot.files().size());
    long rows = parts.stream().mapToLong(TableRead.Part::rows).sum();
    return new TableRead(
        table,
        snapshot.folder(),
        columns,
        List.copyOf(tests),
        parts,
        lookup,
        detail
            + (lookup == null
                ? String.format(Locale.ROOT, ", %,d of %,d rows", rows, snapshot.rows())
                : "")
            + how);
  }
}
