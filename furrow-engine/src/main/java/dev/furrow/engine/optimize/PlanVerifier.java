package dev.furrow.engine.optimize;

import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Properties;
import java.util.HashSet;
import java.util.Set;

/** Checks a finished plan against what its operators require, apart from the code that built it. */
final class PlanVerifier {
  private PlanVerifier() {}

  static void verify(Operator plan) {
    verify(plan, new HashSet<>());
  }

  private static void verify(Operator operator, Set<Integer> seen) {
    if (!seen.add(operator.id())) {
      check(operator instanceof Operator.Store, operator, "is read twice, but its rows stream");
      return;
    }
    if (operator instanceof Operator.Run run) {
      for (Operator.Port port : run.ports()) {
        Properties given = port.rows().delivers();
        check(given.spreadMeets(port.requires()), run, "gets rows from the wrong partitions");
        check(given.orderMeets(port.requires()), run, "gets rows in the wrong order");
      }
      long keyTypes =
          run.sorted().stream()
              .map(
                  sort ->
                      sort.groups().stream().map(key -> sort.types().get(key.column())).toList())
              .distinct()
              .count();
      check(keyTypes <= 1, run, "has inputs whose keys differ in type");
    }
    if (operator instanceof Operator.Query query) {
      check(sessionUsers(query) <= 1, query, "shares the session with a query that runs beside it");
    }
    operator.inputs().forEach(input -> verify(input, seen));
  }

  private static int sessionUsers(Operator.Query query) {
    int users = query.inSession() ? 1 : 0;
    for (Operator.Feed feed : query.sources().feeds()) {
      if (feed.rows() instanceof Operator.Run run) {
        users += run.streamed().map(PlanVerifier::sessionUsers).orElse(0);
      }
    }
    return users;
  }

  private static void check(boolean holds, Operator operator, String fault) {
    if (!holds) {
      throw new IllegalStateException(
          "a wrong plan: %s (%s) %s".formatted(operator.name(), operator.detail(), fault));
    }
  }
}
