package dev.furrow.engine.optimize;

import dev.furrow.api.SqlType;
import dev.furrow.engine.duckdb.Comparables;
import dev.furrow.engine.optimize.Candidate.Rows;
import dev.furrow.engine.optimize.Candidate.Whole;
import dev.furrow.engine.parse.SqlText;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Pipelines;
import dev.furrow.engine.plan.Properties;
import dev.furrow.engine.plan.Spread;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Makes operators of pieces, and new pieces that read their rows once those have moved. */
final class Cuts {

  private static final int SPOTS_SAMPLED = 4;
  private static final int ROWS_AT_A_SPOT = 8192;

  private final boolean mayJoin;
  private final Planner planner;
  private final Moves moves;
  private final PieceWriter writer;
  private boolean usesTasks;

  Cuts(Planner planner, Reading reading, boolean mayJoin) {
    this.mayJoin = mayJoin;
    this.planner = planner;
    this.moves = planner.moves();
    this.writer = new PieceWriter(planner, reading);
  }

  PieceWriter writer() {
    return writer;
  }

  boolean usesTasks() {
    return usesTasks;
  }

  /**
   * {@code names} has one for each column of the forms, or an empty one. In tasks, all forms are
   * {@link Rows}.
   */
  Piece leaf(
      List<? extends Candidate> forms,
      List<SqlType> types,
      List<String> names,
      boolean inTasks,
      double count) {
    int hole = writer.newHole(types);
    usesTasks |= inTasks;
    List<String> all = Piece.numbered(types.size());
    List<Piece.Way> ways =
        forms.stream()
            .map(
                form ->
                    new Piece.Way(
                        inTasks ? Keying.of(((Rows) form).placement(), all, types) : Keying.NONE,
                        Map.<Integer, Candidate>of(hole, form)))
            .toList();
    List<Integer> named =
        IntStream.range(0, names.size())
            .filter(column -> !names.get(column).isEmpty())
            .boxed()
            .toList();
    boolean hasBatches =
        forms.stream()
            .allMatch(
                form ->
                    form instanceof Rows rows && !(rows.operator() instanceof Operator.FileScan));
    return new Piece(
            SqlText.hole(hole),
            all,
            inTasks,
            ways,
            count,
            Optional.of(IntStream.range(0, all.size()).boxed().toList())
                .filter(unused -> hasBatches),
            List.of())
        .select(
            named.isEmpty() ? all.subList(0, 1) : named.stream().map(all::get).toList(),
            named.isEmpty()
                ? List.of(Piece.FILLER + hole)
                : named.stream().map(names::get).toList());
  }

  /**
   * The share of a file's rows that pass a test, going by a few places in it. Empty if none there
   * passes, as a sorted file may have many elsewhere.
   */
  OptionalDouble sampledShare(Piece piece, String condition) {
    Collection<Candidate> forms = piece.ways().get(0).leaves().values();
    if (!mayJoin
        || !piece.steps().isEmpty()
        || forms.size() != 1
        || !(forms.iterator().next() instanceof Rows rows
            && rows.operator() instanceof Operator.FileScan scan)
        || !isSteady(condition)) {
      return OptionalDouble.empty();
    }
    return scan.read().sample(SPOTS_SAMPLED, ROWS_AT_A_SPOT).stream()
        .map(
            sample ->
                piece
                    .sql()
                    .fill(
                        hole ->
                            SqlText.of(
                                "FROM (",
                                sample,
                                ") AS leaf(",
                                String.join(", ", Piece.numbered(scan.types().size())),
                                ")")))
        .mapToDouble(
            sql ->
                Double.parseDouble(
                    planner
                        .environment()
                        .link()
                        .value(
                            "SELECT count(*) FILTER (TRY(%s)) / greatest(1, count(*)) FROM (%s)"
                                .formatted(condition, sql))))
        .filter(share -> share > 0)
        .findFirst();
  }

  /** In its plainest way. */
  private Candidate finish(Piece piece) {
    return finish(piece, piece.ways().get(0), writer.types(piece), 0);
  }

  /** {@code depth} is the least that it is to have. */
  Candidate finish(Piece piece, Piece.Way way, List<SqlType> types, int depth) {
    if (piece.picked().isPresent()
        && way.leaves().values().iterator().next() instanceof Rows rows
        && rows.operator().depth() >= depth
        && piece.picked().get().stream().map(rows.operator().types()::get).toList().equals(types)) {
      return moves.project(rows, piece.picked().get(), types);
    }
    Whole whole =
        writer.draft(
            piece.select("", piece.columns(), Piece.numbered(types.size()), ""),
            way,
            types,
            depth,
            UnaryOperator.identity());
    if (!piece.inTasks()) {
      return whole;
    }
    Draft draft = whole.draft();
    var shape =
        new Operator.Shape(
            types,
            Properties.of(way.keying().placement(piece.columns())),
            draft.reading().depth(),
            draft.detail());
    return new Rows(
        new Operator.PartQuery(moves.nextId(), draft.encoded(), draft.sources().feeds(), shape),
        whole.cost(),
        piece.count(),
        piece.count());
  }

  /** {@code step} is what the driver must do to it. */
  Piece gather(Piece piece, String step) {
    return (piece.inTasks()
            ? leaf(
                List.of(finish(piece)), writer.types(piece), piece.columns(), false, piece.count())
            : piece)
        .noting(step);
  }

  Piece opaque(Piece piece, String what) {
    return piece.inTasks()
        ? gather(piece, Distributor.OPAQUE + what + " needs all rows in one place")
        : piece;
  }

  Piece broadcast(Piece piece) {
    Rows rows =
        moves.gather(
            finish(piece),
            Spread.EVERYWHERE,
            "each task joins all of it to its own rows of the other side");
    return leaf(List.of(rows), writer.types(piece), piece.columns(), true, piece.count());
  }

  /** Where they are. */
  Rows keep(Piece piece, String reason) {
    return moves.keep(finish(piece), reason);
  }

  /** In tasks that can each take any of its rows, whatever other inputs they have. */
  Piece loose(Piece piece) {
    Piece plain = piece.with(List.of(piece.ways().get(0).keyed(Keying.NONE)));
    boolean loose =
        piece.inTasks()
            && plain.ways().get(0).leaves().values().stream()
                .map(form -> ((Rows) form).operator())
                .allMatch(
                    rows ->
                        Pipelines.calls(rows).findAny().isEmpty()
                            && Pipelines.leaves(rows)
                                .noneMatch(leaf -> leaf.delivers().spread() == Spread.BY_KEY));
    return loose
        ? plain
        : leaf(
            List.of(keep(plain.then(""), "it is a side of a UNION")),
            writer.types(piece),
            piece.columns(),
            true,
            piece.count());
  }

  /** By the hash of some expressions. */
  Piece repartition(Piece piece, List<String> keys, String reason) {
    List<SqlType> keyTypes = writer.types(piece.select(keys, Piece.numbered(keys.size())));
    Comparables comparables = planner.environment().settings().comparables();
    List<String> values = new ArrayList<>(piece.columns());
    List<String> names = new ArrayList<>(piece.columns());
    List<Integer> columns = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      String hashed =
          comparables.comparesAsItIs(keyTypes.get(i))
              ? keys.get(i)
              : comparables.sortKey("(" + keys.get(i) + ")", keyTypes.get(i));
      if (!values.contains(hashed)) {
        values.add(hashed);
        names.add("furrow_key" + i);
      }
      columns.add(values.indexOf(hashed));
    }
    Piece keyed = piece.select(values, names);
    List<SqlType> types = writer.types(keyed);
    List<String> labels =
        IntStream.range(0, names.size())
            .mapToObj(column -> "key " + (columns.indexOf(column) + 1))
            .toList();
    Rows rows =
        moves
            .repartition(finish(keyed), columns, PieceWriter.fields(labels, types), reason)
            .orElseThrow();
    Piece moved = leaf(List.of(rows), types, piece.columns(), true, piece.count());
    Keying keying = new Keying(keys.stream().map(Set::of).toList(), true, List.of());
    return moved.with(
        List.of(
            moved
                .ways()
                .get(0)
                .keyed(
                    piece.columns().containsAll(keys)
                            && !moved.ways().get(0).keying().keys().isEmpty()
                        ? moved.ways().get(0).keying()
                        : keying)));
  }

  /** With rows that are equal in these expressions in one task. */
  Piece together(Piece piece, List<String> keys, String reason) {
    return piece.inTasks()
        ? piece.together(keys).orElseGet(() -> repartition(piece, keys, reason))
        : piece;
  }

  /**
   * Whether it gives the same each time, so that it can be computed once to place a row and again
   * to use it.
   */
  boolean isSteady(String expression) {
    return !planner.environment().state().isVolatile(SqlText.of(expression).tokens().names());
  }
}
