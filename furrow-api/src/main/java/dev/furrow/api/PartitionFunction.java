package dev.furrow.api;

/** Turns each group into any number of rows. */
@FunctionalInterface
public interface PartitionFunction {
  /** Handles one group. It need not read all of the rows. */
  void process(Group group, RowWriter out) throws Exception;
}
