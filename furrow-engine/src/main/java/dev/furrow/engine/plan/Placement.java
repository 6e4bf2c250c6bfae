package dev.furrow.engine.plan;

import static java.util.stream.Collectors.toSet;

import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which rows share a partition.
 *
 * @param keys rows that are equal in all keys do. Each key is a set of columns with the same values
 * @param hashed whether the hash of the keys, in this order, tells the partition. Only then do two
 *     inputs' partitions match
 * @param coarser after a partial repartition: the hashed keys that a partial merge brings back
 */
public record Placement(
    Spread spread, List<Set<Integer>> keys, boolean hashed, List<Set<Integer>> coarser)
    implements Serializable {
  public static final Placement ANYHOW = of(Spread.ANYHOW);
  public static final Placement ONE_PLACE = of(Spread.ONE_PLACE);
  public static final Placement EVERYWHERE = of(Spread.EVERYWHERE);

  public static Placement of(Spread spread) {
    return new Placement(spread, List.of(), false, List.of());
  }

  public static Placement hashedBy(List<Integer> columns) {
    return new Placement(Spread.BY_KEY, columns.stream().map(Set::of).toList(), true, List.of());
  }

  /** Rows that agree on more columns than the keys agree on the keys too. */
  public boolean keepsTogether(Collection<Integer> columns) {
    return spread == Spread.ONE_PLACE
        || (spread == Spread.BY_KEY
            && keys.stream().noneMatch(key -> Collections.disjoint(key, columns)));
  }

  public boolean isHashedBy(List<Integer> columns) {
    return hashed
        && keys.size() == columns.size()
        && IntStream.range(0, keys.size()).allMatch(i -> keys.get(i).contains(columns.get(i)));
  }

  /** The same partitions, for columns that copy these: {@code from} has a column or -1 for each. */
  public Placement through(List<Integer> from) {
    List<Set<Integer>> copies = through(keys, from);
    boolean lost = spread == Spread.BY_KEY && copies.isEmpty();
    return new Placement(
        lost ? Spread.ANYHOW : spread, copies, hashed && !lost, through(coarser, from));
  }

  private static List<Set<Integer>> through(List<Set<Integer>> keys, List<Integer> from) {
    List<Set<Integer>> copies =
        keys.stream()
            .map(
                key ->
                    IntStream.range(0, from.size())
                        .filter(i -> key.contains(from.get(i)))
                        .boxed()
                        .collect(toSet()))
            .toList();
    return copies.stream().anyMatch(Set::isEmpty) ? List.of() : copies;
  }

  /** Two true descriptions of the same partitions, as one. */
  public Placement and(Placement other) {
    if (!hashed || !other.hashed || keys.size() != other.keys.size()) {
      return spread == Spread.ANYHOW || other.hashed ? other : this;
    }
    return withKeys(
        IntStream.range(0, keys.size())
            .mapToObj(
                i ->
                    Stream.concat(keys.get(i).stream(), other.keys.get(i).stream())
                        .collect(toSet()))
            .toList());
  }

  /** What a partial merge would give. */
  public Optional<Placement> merged() {
    return coarser.isEmpty()
        ? Optional.empty()
        : Optional.of(new Placement(Spread.BY_KEY, coarser, true, List.of()));
  }

  public Placement withKeys(List<Set<Integer>> others) {
    return others.stream().anyMatch(Set::isEmpty)
        ? ANYHOW
        : new Placement(spread, others, hashed, coarser);
  }
}
