package dev.furrow.engine.plan;

import java.io.Serializable;
import java.util.List;

/**
 * Where rows are and how they are ordered: what an operator gives, or what it requires.
 *
 * @param keys for {@link Spread#BY_KEY}, the columns whose equal values are in one partition
 * @param groups the columns whose equal values lie together within a partition
 * @param order the order within each group, or within the partition if there are no groups
 */
public record Properties(
    Spread spread, List<SortKey> keys, List<SortKey> groups, List<SortKey> order)
    implements Serializable {
  public static final Properties NONE =
      new Properties(Spread.ANYHOW, List.of(), List.of(), List.of());

  public enum Spread {
    /** Each row is in some partition. */
    ANYHOW,
    BY_KEY,
    /** All rows are in one partition. */
    ONE_PLACE,
    /** All rows are in every partition. */
    EVERYWHERE
  }

  public boolean spreadMeets(Properties required) {
    return required.spread == Spread.ANYHOW
        ? spread != Spread.EVERYWHERE
        : spread == required.spread && keys.equals(required.keys);
  }

  public boolean orderMeets(Properties required) {
    return groups.equals(required.groups)
        && order.size() >= required.order.size()
        && order.subList(0, required.order.size()).equals(required.order);
  }
}
