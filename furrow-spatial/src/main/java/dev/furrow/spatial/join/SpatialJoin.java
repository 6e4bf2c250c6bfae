package dev.furrow.spatial.join;

import dev.furrow.api.Annotation;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Execution;
import dev.furrow.api.Literal;
import dev.furrow.api.Signature;
import dev.furrow.api.SqlType;
import dev.furrow.engine.extension.JoinMethod;
import dev.furrow.functions.Clauses;
import dev.furrow.functions.Helper;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The call that the planner puts in the place of a join on shapes or trips. It picks a {@link
 * JoinBody}.
 */
public final class SpatialJoin implements JoinMethod.Weighing {
  private static final String NAME = JoinMethod.PRIVATE + "spatial_join";
  private static final Map<String, Criterion<?>> CRITERIA = Criterion.all();

  /** In plain copies of a row. */
  private static final int COST_OF_A_SHAPE = 20;

  private static final int SHAPES_FOR_A_TRIP = 100;

  private record Operator(Helper steps) implements JoinMethod.Named {
    @Override
    public String operator() {
      return "SpatialJoin";
    }

    @Override
    public Signature signature() {
      return steps.signature();
    }

    @Override
    public Execution plan(Contract contract) {
      return steps.plan(contract);
    }
  }

  public static JoinMethod method() {
    return new JoinMethod(
        NAME,
        Set.copyOf(CRITERIA.keySet()),
        Map.of(
            "st_distance",
            "st_dwithin",
            "st_distancesphere",
            "st_dwithinsphere",
            "st_distancecpa",
            "st_cpawithin",
            "st_distancecpasphere",
            "st_cpawithinsphere"));
  }

  static int costOfRow(Criterion<?> criterion) {
    return COST_OF_A_SHAPE * (criterion.cuts() ? SHAPES_FOR_A_TRIP : 1);
  }

  @Override
  public Signature signature() {
    return Signature.of(NAME, "Furrow's own")
        .input(JoinBody.LEFT, "")
        .input(JoinBody.RIGHT, "")
        .clause("PREDICATE", "")
        .clause("KIND", "")
        .optionalClause("FURTHER", "")
        .clause("ROWS", "");
  }

  @Override
  public Execution plan(Contract contract) {
    Literal predicate = contract.clause("PREDICATE").value();
    Criterion<?> criterion =
        Optional.ofNullable(CRITERIA.get(predicate.asString()))
            .orElseThrow(() -> predicate.unknown(List.copyOf(CRITERIA.keySet())));
    JoinKind kind = Clauses.choice(contract.clause("KIND").value(), JoinKind.class);
    List<Long> rows = contract.clause("ROWS").values().stream().map(Literal::asLong).toList();
    long small = rows.get(0) / (criterion.cuts() ? SHAPES_FOR_A_TRIP : 1);
    boolean broadcasts = Math.min(rows.get(1), rows.get(2)) <= small;
    // A side whose rows may stand alone is best streamed.
    boolean indexesRight =
        rows.get(2) <= rows.get(1)
            || (kind != JoinKind.INNER
                && kind != JoinKind.FULL
                && (rows.get(2) <= small || !broadcasts));
    var body =
        new JoinBody(
            contract,
            kind,
            new JoinBody.Way(predicate.asString(), broadcasts, indexesRight, criterion.cuts()));
    return Execution.expand(
        body.text(),
        Map.of(),
        new Operator(
            new Helper(
                body.matcher(),
                broadcasts ? 2 : 3,
                step -> match(step, criterion, body.kindOfMatching(), broadcasts))),
        new Helper("sample_boxes", 1, step -> GridSteps.sample(step, criterion)),
        new Helper("cut_grid", 2, step -> GridSteps.grid(step, body.isTagged())),
        new Helper("place_in_cells", 2, step -> GridSteps.place(step, criterion)),
        new Helper("number_" + JoinBody.LEFT, 1, step -> number(step, JoinBody.LEFT)),
        new Helper("number_" + JoinBody.RIGHT, 1, step -> number(step, JoinBody.RIGHT)));
  }

  private static Execution match(
      Contract contract, Criterion<?> criterion, JoinKind kind, boolean broadcasts) {
    var matching = new IndexJoin<>(contract, criterion, kind, !broadcasts);
    contract.declare(new Annotation.RuntimeApprox(costOfRow(criterion), contract.input()));
    return broadcasts ? matching.withBroadcast() : matching.inCells(contract);
  }

  /**
   * Tells equal rows apart with no word between tasks: each counts on from a random start of 128
   * bits.
   */
  private static Execution number(Contract contract, String side) {
    contract.output().passThrough(contract.input());
    List<Column> id =
        JoinBody.id(side).stream()
            .map(name -> contract.output().add(name, SqlType.BIGINT))
            .toList();
    contract.declare(new Annotation.Nondeterministic());
    return Execution.perRow(
        task -> {
          UUID start = UUID.randomUUID();
          var next = new AtomicLong(start.getLeastSignificantBits());
          return (rows, out) -> {
            while (rows.next()) {
              out.setLong(id.get(0), start.getMostSignificantBits())
                  .setLong(id.get(1), next.getAndIncrement())
                  .emit(rows);
            }
          };
        });
  }
}
