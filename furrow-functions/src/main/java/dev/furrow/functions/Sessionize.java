package dev.furrow.functions;

import dev.furrow.api.Annotation.ExpectSorting;
import dev.furrow.api.Annotation.KeepsKey;
import dev.furrow.api.Annotation.PreservesOrder;
import dev.furrow.api.Annotation.Sort;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Input;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.api.TableFunction;
import java.util.List;
import java.util.function.Supplier;

/** Numbers the sessions in each group. */
public final class Sessionize implements TableFunction {
  @Override
  public Signature signature() {
    return Signature.of("sessionize", "Numbers each group's sessions, split by gaps in time")
        .input("input", "Events, with PARTITION BY. Without ORDER BY they are taken by time")
        .optionalClause("TIMECOLUMN", "A date, time, timestamp or number")
        .clause("TIMEOUT", "The longest gap in a session: seconds or an interval, or a number")
        .optionalClause("OUTPUTALIAS", "The new column's name; default session")
        .output("The input's columns, and session: from 0 in each group, NULL for a NULL time")
        .example("FROM sessionize(ON clicks PARTITION BY user_id ORDER BY ts TIMEOUT(1800))");
  }

  @Override
  public Execution plan(Contract contract) {
    Input input = contract.input();
    Column time = Gaps.timeColumn(contract);
    Supplier<Gaps> timeout = Gaps.over(contract.clause("TIMEOUT").value(), time);
    String alias = Clauses.text(contract, "OUTPUTALIAS", "session");
    contract.output().passThrough(input);
    Column session = contract.output().add(alias, SqlType.BIGINT);
    if (input.order().isEmpty()) {
      contract.declare(new ExpectSorting(input, List.of(new Sort(time.name(), false))));
    }
    contract.declare(new KeepsKey(input));
    contract.declare(new PreservesOrder(input));

    return Execution.perGroup(task -> new Sessions(time, timeout.get(), session));
  }
}
