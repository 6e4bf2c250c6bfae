package dev.furrow.spatial.join;

import dev.furrow.api.Contract;
import dev.furrow.api.Field;
import dev.furrow.api.Input;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.engine.extension.JoinMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a join as a procedure's body. Matching gives pairs. Where it cannot also tell which rows
 * have none, or sees only pieces of trips, rows get numbers, and SQL does the rest by those.
 */
final class JoinBody {
  static final String LEFT = "left_side";
  static final String RIGHT = "right_side";

  /** Bits of a hash that a double cannot hold. */
  private static final int BITS_LOST = 12;

  record Way(String predicate, boolean broadcasts, boolean indexesRight, boolean ofTrips) {}

  private final JoinKind kind;
  private final Way way;
  private final Input left;
  private final Input right;

  /** Whether matching itself can compare the sides' LESS and GREATER. */
  private final boolean ranks;

  private final List<String> keys;
  private final List<String> further = new ArrayList<>();

  JoinBody(Contract contract, JoinKind kind, Way way) {
    this.kind = kind;
    this.way = way;
    this.left = contract.input();
    this.right = contract.inputs().get(1);
    List<SqlType> compared =
        Stream.concat(left.fields().stream(), right.fields().stream())
            .filter(field -> isRank(field.name()))
            .map(Field::type)
            .toList();
    this.ranks =
        compared.size() == 2
            && compared.get(0).equals(compared.get(1))
            && compared.get(0).fitsLong();
    this.keys =
        left.fields().stream()
            .filter(
                field -> field.name().startsWith(JoinMethod.KEY) && right.fields().contains(field))
            .map(Field::name)
            .toList();
    contract.optionalClause("FURTHER").ifPresent(clause -> further.add(clause.value().asString()));
    if (!ranks && !compared.isEmpty()) {
      further.add("kept_%s < kept_%s".formatted(JoinMethod.LESS, JoinMethod.GREATER));
    }
  }

  private static boolean isRank(String column) {
    return column.equals(JoinMethod.LESS) || column.equals(JoinMethod.GREATER);
  }

  static List<String> id(String side) {
    return List.of(side + "_task", side + "_row");
  }

  boolean isTagged() {
    return !keys.isEmpty();
  }

  /** The name that plans and errors show. */
  String matcher() {
    return way.predicate + (way.broadcasts ? "_by_broadcast" : "_in_cells");
  }

  private boolean matchesPieces() {
    return way.ofTrips && !way.broadcasts;
  }

  private boolean isDirect() {
    return kind == JoinKind.INNER
        || (kind != JoinKind.FULL && way.broadcasts && way.indexesRight && further.isEmpty());
  }

  JoinKind kindOfMatching() {
    return isDirect()
        ? kind
        : !kind.givesPairs() && way.indexesRight && further.isEmpty() && !matchesPieces()
            ? JoinKind.SEMI
            : JoinKind.INNER;
  }

  String text() {
    return prepared(left, matchesPieces() || !isDirect())
        + prepared(right, matchesPieces() || kind == JoinKind.FULL)
        + pairs()
        + (further.isEmpty()
            ? ""
            : "pairs = FROM pairs WHERE %s;\n".formatted(String.join(" AND ", further)))
        + "o = "
        + result();
  }

  private String prepared(Input side, boolean numbered) {
    List<String> changes = new ArrayList<>();
    if (!ranks) {
      side.fields().stream()
          .map(Field::name)
          .filter(JoinBody::isRank)
          .forEach(name -> changes.add("%1$s AS kept_%1$s".formatted(name)));
    }
    if (isTagged()) {
      changes.add(
          "CAST(hash(%s) >> %s AS DOUBLE) AS %s"
              .formatted(String.join(", ", keys), BITS_LOST, Side.TAG));
    }
    Stream<String> same =
        side.fields().stream()
            .map(Field::name)
            .filter(name -> !name.startsWith(JoinMethod.KEY) && (ranks || !isRank(name)))
            .map(Sql::identifier);
    return (changes.isEmpty()
            ? ""
            : "%1$s = SELECT %2$s FROM %1$s;\n"
                .formatted(
                    side.name(),
                    Stream.concat(same, changes.stream()).collect(Collectors.joining(", "))))
        + (numbered ? "%1$s = FROM number_%1$s(ON %1$s);\n".formatted(side.name()) : "");
  }

  private String pairs() {
    String streamed = way.indexesRight ? LEFT : RIGHT;
    String indexed = way.indexesRight ? RIGHT : LEFT;
    if (way.broadcasts) {
      return "pairs = FROM %s(ON %s ON %s DIMENSION);\n".formatted(matcher(), streamed, indexed);
    }
    UnaryOperator<String> placed =
        side ->
            "ON place_in_cells(ON %s ON grid DIMENSION) PARTITION BY %s"
                .formatted(
                    matchesPieces()
                        ? "(SELECT %s, COLUMNS('^%s') FROM %s)"
                            .formatted(ids(side), JoinMethod.PRIVATE, side)
                        : side,
                    GridSteps.CELL);
    String pairs =
"""
grid = FROM cut_grid(ON sample_boxes(ON %s) DIMENSION ON sample_boxes(ON %s) DIMENSION);
pairs = FROM %s(%s %s ON grid DIMENSION);
"""
            .formatted(LEFT, RIGHT, matcher(), placed.apply(streamed), placed.apply(indexed));
    return matchesPieces()
        ? pairs
            + "pairs = FROM (SELECT DISTINCT * FROM pairs) JOIN %s USING (%s) JOIN %s USING (%s);\n"
                .formatted(LEFT, ids(LEFT), RIGHT, ids(RIGHT))
        : pairs;
  }

  private static String ids(String side) {
    return String.join(", ", id(side));
  }

  private String result() {
    if (isDirect()) {
      return "FROM pairs";
    }
    if (!kind.givesPairs()) {
      return alone(left, kind);
    }
    return "SELECT %s FROM pairs UNION ALL BY NAME %s%s"
        .formatted(
            columns(left, right),
            alone(left, JoinKind.ANTI),
            kind == JoinKind.FULL ? " UNION ALL BY NAME " + alone(right, JoinKind.ANTI) : "");
  }

  private static String alone(Input side, JoinKind how) {
    return "SELECT %1$s FROM %2$s %3$s JOIN (SELECT %4$s FROM pairs) USING (%4$s)"
        .formatted(columns(side), side.name(), how, ids(side.name()));
  }

  private static String columns(Input... sides) {
    return Stream.of(sides)
        .flatMap(side -> Side.carried(side).stream())
        .map(field -> Sql.identifier(field.name()))
        .collect(Collectors.joining(", "));
  }
}
