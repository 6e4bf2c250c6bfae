package dev.furrow.engine.plan;

/** How rows lie over partitions. */
public enum Spread {
  /** Each row is in some partition. */
  ANYHOW,
  BY_KEY,
  /** All rows are in one partition. */
  ONE_PLACE,
  /** All rows are in every partition. */
  EVERYWHERE
}
