package dev.furrow.engine.plan;

import static java.util.stream.Collectors.toSet;

import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The order of rows within each partition.
 *
 * @param groups rows that are equal in these columns lie together
 * @param order the order within each group, or within the partition if there are no groups
 * @param byHash whether groups follow one another by their hashes, so that inputs can be merged
 */
public record Ordering(Set<Integer> groups, List<SortKey> order, boolean byHash)
    implements Serializable {
  public static final Ordering NONE = new Ordering(Set.of(), List.of(), false);

  /** Sorting by a column also groups by it. */
  public boolean meets(Ordering required) {
    if (required.groups.isEmpty() && required.order.isEmpty()) {
      return true;
    }
    Set<Integer> grouped = new HashSet<>(groups);
    for (int i = 0; i < order.size() && required.groups.contains(order.get(i).column()); i++) {
      grouped.add(order.get(i).column());
    }
    List<SortKey> given = within(grouped);
    List<SortKey> wanted = required.within(grouped);
    return grouped.equals(required.groups)
        && (!required.byHash || (byHash && groups.equals(grouped)))
        && given.size() >= wanted.size()
        && given.subList(0, wanted.size()).equals(wanted);
  }

  private List<SortKey> within(Set<Integer> constant) {
    return order.stream().filter(key -> !constant.contains(key.column())).toList();
  }

  /** As {@link Placement#through}. */
  public Ordering through(List<Integer> from) {
    if (!from.containsAll(groups)) {
      return NONE;
    }
    return new Ordering(
        groups.stream().map(from::indexOf).collect(toSet()),
        order.stream()
            .takeWhile(key -> from.contains(key.column()))
            .map(key -> key.on(from.indexOf(key.column())))
            .toList(),
        false);
  }
}
