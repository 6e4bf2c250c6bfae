package dev.furrow.engine.optimize;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.Algebra;
import dev.furrow.engine.parse.AlgebraParser;
import dev.furrow.engine.parse.SqlText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Brings the sides of a join together: where they are, by a broadcast, or by their keys. */
final class Joins {
  /** A side is broadcast up to so many times the rows that count as small. */
  private static final double MOST_BROADCAST = 10;

  private final Cuts cuts;
  private final Algebra.Join join;
  private final long smallRows;
  private final int slots;
  private final Set<String> kind;
  private final List<String> leftKeys = new ArrayList<>();
  private final List<String> rightKeys = new ArrayList<>();

  Joins(Cuts cuts, Algebra.Join join, long smallRows, int slots) {
    this.cuts = cuts;
    this.join = join;
    this.smallRows = smallRows;
    this.slots = slots;
    this.kind = Set.copyOf(Arrays.asList(join.kind().toUpperCase(Locale.ROOT).split("[ ()_]+")));
  }

  private boolean is(String... words) {
    return Arrays.stream(words).anyMatch(kind::contains);
  }

  /** Whether a row's fate depends on its having no match, or on all its matches. */
  private boolean keepsLeft() {
    return !is("RIGHT")
        && is("LEFT", "FULL", "SEMI", "ANTI", "MARK", "SINGLE", "ASOF", "POSITIONAL");
  }

  private boolean keepsRight() {
    return is("RIGHT", "FULL", "POSITIONAL");
  }

  Piece apply(Piece left, Piece right) {
    if (!left.inTasks() && !right.inTasks()) {
      return joined(left, right, "join");
    }
    findKeys(left, right);
    List<Piece.Way> met = pairs(left, right);
    if (!met.isEmpty()) {
      return joined(left, right, met, "co-partitioned join");
    }
    boolean rightMayGo = !keepsRight();
    boolean leftMayGo = !keepsLeft() && !is("ASOF");
    boolean rightGoes = rightMayGo && (!leftMayGo || right.count() <= left.count());
    Piece copied = rightGoes ? right : left;
    Piece split = rightGoes ? left : right;
    boolean small =
        copied.count() <= Math.max(1, MOST_BROADCAST * (double) smallRows)
            && copied.count() * slots <= Math.max(split.count(), (double) smallRows);
    if ((rightMayGo || leftMayGo) && (small || leftKeys.isEmpty())) {
      if (!split.inTasks() && small) {
        return rightGoes
            ? joined(left, cuts.gather(right, "join"), "join")
            : joined(cuts.gather(left, "join"), right, "join");
      }
      split = split.inTasks() ? split : cuts.loose(split);
      return rightGoes
          ? broadcast(split, cuts.broadcast(right), true)
          : broadcast(cuts.broadcast(left), split, false);
    }
    return leftKeys.isEmpty()
        ? joined(cuts.opaque(left, "this join"), cuts.opaque(right, "this join"), "join")
        : byKeys(left, right);
  }

  /** NOT IN also minds any NULL on the other side, so a mark join has none. */
  private void findKeys(Piece left, Piece right) {
    for (List<Algebra.Expression> sides :
        is("MARK") ? List.<List<Algebra.Expression>>of() : join.equal()) {
      int own = left.columns().containsAll(sides.get(0).names()) ? 0 : 1;
      if (isKey(sides.get(own), left) && isKey(sides.get(1 - own), right)) {
        leftKeys.add(sides.get(own).text());
        rightKeys.add(sides.get(1 - own).text());
      }
    }
  }

  private boolean isKey(Algebra.Expression value, Piece side) {
    return !value.names().isEmpty()
        && side.columns().containsAll(value.names())
        && cuts.isSteady(value.text());
  }

  private List<Piece.Way> pairs(Piece left, Piece right) {
    return left.ways().stream()
        .flatMap(
            own ->
                right.ways().stream()
                    .filter(other -> own.keying().meets(other.keying(), leftKeys, rightKeys))
                    .map(
                        other ->
                            own.and(
                                other,
                                keepsRight()
                                    ? (keepsLeft() ? Keying.NONE : other.keying())
                                    : ofLeft(own))))
        .toList();
  }

  private Keying ofLeft(Piece.Way way) {
    return keepsLeft() ? way.keying() : way.keying().withEqual(leftKeys, rightKeys);
  }

  private Piece broadcast(Piece left, Piece right, boolean leftIsSplit) {
    List<Piece.Way> ways =
        leftIsSplit
            ? left.ways().stream().map(way -> way.and(right.ways().get(0), ofLeft(way))).toList()
            : right.ways().stream()
                .map(
                    way ->
                        way.and(
                            left.ways().get(0),
                            keepsRight()
                                ? way.keying()
                                : way.keying().withEqual(rightKeys, leftKeys)))
                .toList();
    return joined(left, right, ways, "broadcast join");
  }

  /** A side that has been hashed by some of the keys stays where it is. */
  private Piece byKeys(Piece left, Piece right) {
    List<String> probes = Piece.numbered(leftKeys.size());
    if (!cuts.writer()
        .types(left.select(leftKeys, probes))
        .equals(cuts.writer().types(right.select(rightKeys, probes)))) {
      throw FurrowException.of("the keys of a join differ in type");
    }
    Optional<List<Integer>> ofLeft =
        left.ways().stream().flatMap(way -> way.keying().hashedBy(leftKeys).stream()).findFirst();
    Optional<List<Integer>> ofRight =
        right.ways().stream().flatMap(way -> way.keying().hashedBy(rightKeys).stream()).findFirst();
    boolean leftStays = ofLeft.isPresent() && (ofRight.isEmpty() || left.count() >= right.count());
    List<Integer> chosen =
        (leftStays ? ofLeft : ofRight).orElse(IntStream.range(0, leftKeys.size()).boxed().toList());
    String reason = "the sides of a join must meet";
    Piece one =
        leftStays
            ? left
            : cuts.repartition(left, chosen.stream().map(leftKeys::get).toList(), reason);
    Piece other =
        !leftStays && ofRight.isPresent()
            ? right
            : cuts.repartition(right, chosen.stream().map(rightKeys::get).toList(), reason);
    return joined(one, other, pairs(one, other), "join");
  }

  private Piece joined(Piece left, Piece right, String step) {
    return joined(
        left, right, List.of(left.ways().get(0).and(right.ways().get(0), Keying.NONE)), step);
  }

  private Piece joined(Piece left, Piece right, List<Piece.Way> ways, String step) {
    boolean filters = is("SEMI", "ANTI", "MARK");
    Piece kept = is("RIGHT") ? right : left;
    List<String> columns =
        Stream.of(
                filters ? kept.columns() : left.columns(),
                filters ? List.<String>of() : right.columns(),
                is("MARK") ? List.of(AlgebraParser.MARK) : List.<String>of())
            .flatMap(List::stream)
            .toList();
    double count =
        filters
            ? kept.count()
            : join.on().isEmpty()
                ? left.count() * right.count()
                : Math.max(left.count(), right.count());
    SqlText sql =
        SqlText.of(
            "SELECT ",
            String.join(", ", columns),
            " FROM (",
            left.sql(),
            ") ",
            join.kind(),
            " (",
            right.sql(),
            ")",
            join.on().map(on -> " ON " + on.text()).orElse(""));
    return new Piece(
        sql,
        columns,
        left.inTasks(),
        ways,
        count,
        Optional.empty(),
        Stream.of(left.steps(), right.steps(), List.of(step)).flatMap(List::stream).toList());
  }
}
