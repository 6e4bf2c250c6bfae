package dev.furrow.functions;

import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Field;
import dev.furrow.api.Input;
import dev.furrow.api.RowCursor;
import dev.furrow.api.Signature;
import dev.furrow.api.TableFunction;
import java.util.List;

/** Finds the groups that hold all the items of any of several sets. */
public final class FindSet implements TableFunction {
  @Override
  public Signature signature() {
    return Signature.of("findset", "Finds the groups that hold all the items of any given set")
        .input("input", "Items, with PARTITION BY")
        .optionalClause("SETID", "The column to return for a group, from any one of its rows")
        .optionalClause("SETITEM", "The column of items")
        .numberedClauses("SET", "The items of one set")
        .output("The SETID column, once for each group that holds a whole set")
        .example(
            "FROM findset(ON clicks PARTITION BY user_id"
                + " SETID('user_id') SETITEM('page_id') SET1(10, 11) SET2(41))");
  }

  @Override
  public Execution plan(Contract contract) {
    Input input = contract.input();
    List<Field> keys =
        input.keys().stream().flatMap(key -> Clauses.field(input, key.name()).stream()).toList();
    Field id = Clauses.field(contract, "SETID", keys, type -> true, "a column");
    List<Field> others =
        input.fields().stream().filter(field -> !field.name().equals(id.name())).toList();
    Field item = Clauses.field(contract, "SETITEM", others, type -> true, "a column");

    var sets = new ItemSets(input, item, contract.numberedClauses("SET"));
    contract.output().passThrough(input, id.name());

    return Execution.perGroup(
            task ->
                (group, out) -> {
                  RowCursor rows = group.rows();
                  if (sets.anyWithin(sets.found(rows))) {
                    out.emit(rows);
                  }
                })
        .withCombiner(task -> (rows, out) -> sets.write(sets.found(rows), out).emit(rows));
  }
}
