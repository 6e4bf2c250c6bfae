package dev.furrow.engine.plan;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Questions about the operators that run together, in one task or streaming into one another. */
public final class Pipelines {
  private Pipelines() {}

  /** The operator and those below it in the same task, down to stored rows and whole queries. */
  public static Stream<Operator> inTask(Operator top) {
    return isLeaf(top)
        ? Stream.of(top)
        : Stream.concat(Stream.of(top), top.inputs().stream().flatMap(Pipelines::inTask));
  }

  /** The inputs that a stage's tasks share out among themselves. */
  public static List<Operator> splitLeaves(Operator top) {
    if (isLeaf(top)) {
      return List.of(top);
    }
    Stream<Operator> inputs =
        top instanceof Operator.Run run
            ? run.ports().stream().filter(port -> !port.demand().isWhole()).map(Operator.Port::rows)
            : top.inputs().stream();
    return inputs
        .filter(input -> input.delivers().spread() != Spread.EVERYWHERE)
        .flatMap(input -> splitLeaves(input).stream())
        .toList();
  }

  /** How many queries hold the session's connection while the operator's rows stream. */
  public static long sessionUsers(Operator top) {
    return inTask(top)
        .filter(Operator.Query.class::isInstance)
        .map(Operator.Query.class::cast)
        .mapToLong(
            query ->
                (query.inSession() ? 1 : 0)
                    + query.feeds().stream().mapToLong(feed -> sessionUsers(feed.rows())).sum())
        .sum();
  }

  public static boolean hasRoutineInSession(Operator top) {
    return inTask(top)
        .anyMatch(
            each ->
                each instanceof Operator.Run run
                    && run.routine() != null
                    && run.routine().inSession());
  }

  /** Whether its tasks start a DuckDB query for each share, which should therefore be large. */
  public static boolean runsSql(Operator top) {
    return inTask(top)
        .anyMatch(
            each ->
                each instanceof Operator.PartQuery
                    || (each instanceof Operator.Run run && run.routine() != null));
  }

  /** Every operator of a plan once, each before its inputs. */
  public static List<Operator> all(List<? extends Operator> tops) {
    Map<Integer, Operator> found = new LinkedHashMap<>();
    tops.forEach(top -> collect(top, found));
    return List.copyOf(found.values());
  }

  /** The inputs, and a routine's results. */
  public static List<Operator> below(Operator operator) {
    return operator instanceof Operator.Run run && run.routine() != null
        ? Stream.concat(run.routine().results().stream(), run.inputs().stream()).toList()
        : operator.inputs();
  }

  private static void collect(Operator operator, Map<Integer, Operator> found) {
    if (found.putIfAbsent(operator.id(), operator) == null) {
      below(operator).forEach(input -> collect(input, found));
    }
  }

  private static boolean isLeaf(Operator operator) {
    return operator instanceof Operator.Stored || operator instanceof Operator.Query;
  }
}
