package dev.furrow.engine.duckdb;

import dev.furrow.engine.error.FurrowException;
import java.util.regex.Pattern;

/**
 * Keeps DuckDB from a wrong answer. It bounds a sum by the most rows that its input can have, and
 * takes an outer or anti join with an empty side to have none. It then drops groups, or cuts their
 * sums to a byte. The optimizer at fault can be turned off only for the whole instance, so that is
 * done from the first statement that may need it.
 */
final class SumGuard {
  private static final String OPTIMIZER = "statistics_propagation";

  private static final Pattern SUM = words("sum");
  private static final Pattern JOIN = words("join");
  private static final Pattern SIDE = words("left|right|full|anti");
  private static final Pattern CREATE = words("create|prepare");
  private static final Pattern KEPT = words("view|macro|function|prepare");
  private static final Pattern LOCKING = Pattern.compile("(?i)lock_configuration\"?\\s*(=|to\\b)");
  private static final Pattern CHANGE = words(Database.DISABLED_OPTIMIZERS);

  private final Database database;

  /** Whether a view, a macro or a prepared statement may bring one into any statement. */
  private volatile boolean hiddenSum;

  private volatile boolean hiddenJoin;
  private volatile boolean needed;

  /** False again once a user may have changed the setting. */
  private volatile boolean inForce;

  SumGuard(Database database) {
    this.database = database;
  }

  private static Pattern words(String choices) {
    return Pattern.compile("(?i)\\b(" + choices + ")\\b");
  }

  /** Goes by words alone, and errs towards turning the optimizer off, which costs only time. */
  void before(String statement) {
    boolean sums = SUM.matcher(statement).find();
    boolean joins = joins(statement);
    if ((sums || joins) && CREATE.matcher(statement).find() && KEPT.matcher(statement).find()) {
      noteDefinition(statement);
    }
    boolean atRisk = (sums || hiddenSum) && (joins || hiddenJoin);
    // Once the configuration is locked, it is too late.
    if (!inForce && (atRisk || LOCKING.matcher(statement).find())) {
      enforce();
    }
    if (inForce && CHANGE.matcher(statement).find()) {
      inForce = false;
    }
  }

  synchronized void noteDefinition(String sql) {
    hiddenSum = hiddenSum || SUM.matcher(sql).find();
    hiddenJoin = hiddenJoin || joins(sql);
  }

  /** The value that Furrow may give a setting of the instance in place of this one. */
  String amend(String setting, String value) {
    if (!needed || !setting.equals(Database.DISABLED_OPTIMIZERS) || value.contains(OPTIMIZER)) {
      return value;
    }
    return value.isEmpty() ? OPTIMIZER : value + "," + OPTIMIZER;
  }

  private static boolean joins(String sql) {
    return JOIN.matcher(sql).find() && SIDE.matcher(sql).find();
  }

  private void enforce() {
    needed = true;
    try {
      database.amend(Database.DISABLED_OPTIMIZERS);
    } catch (FurrowException refusal) {
      throw FurrowException.of(
          "DuckDB can get a sum over an outer join wrong unless disabled_optimizers holds %s: %s"
              .formatted(OPTIMIZER, refusal.reason()));
    }
    inForce = true;
  }
}
