package dev.furrow.api;

/** A SQL aggregate, resolved at plan time for its argument's type. */
public interface Aggregate {
  /** The column by which to read {@link RunningAggregate#result}. It has SQL's result type. */
  Column result();
}
