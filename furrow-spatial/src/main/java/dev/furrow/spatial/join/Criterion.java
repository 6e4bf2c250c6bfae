package dev.furrow.spatial.join;

import dev.furrow.spatial.shape.Plane;
import dev.furrow.spatial.shape.Shape;
import dev.furrow.spatial.shape.Topology;
import dev.furrow.spatial.shape.Wkb;
import dev.furrow.spatial.trip.Approach;
import dev.furrow.spatial.trip.Leg;
import dev.furrow.spatial.trip.Space;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a join tests. Two values match if any of their pieces do, and those only if their boxes
 * meet, once one has been widened by the distance. A box is the least and the greatest value on
 * each axis in turn.
 *
 * @param <T> a piece
 */
interface Criterion<T> {
  /** How many of a box's first axes a distance widens. */
  int spaceAxes();

  /** None for an empty value. */
  List<T> pieces(byte[] wkb);

  double[] box(T piece);

  boolean holds(T first, T second, double distance);

  /** The box of a value's only piece, if that is had sooner than the piece. */
  default double @Nullable [] quickBox(byte[] wkb) {
    return null;
  }

  /** Whether values are trips, whose pieces travel to their cells alone. */
  default boolean cuts() {
    return false;
  }

  /** Of a piece that travels alone. */
  default byte[] write(T piece) {
    throw new UnsupportedOperationException("a shape travels whole");
  }

  /** What has come to a cell. */
  default List<T> arrived(byte[] bytes) {
    return pieces(bytes);
  }

  /** By the names of their functions. */
  static Map<String, Criterion<?>> all() {
    Map<String, Criterion<?>> all = new HashMap<>();
    for (Topology relation : Topology.values()) {
      all.put(
          relation.function(),
          new OfShapes(Space.PLANE, (first, second, distance) -> relation.holds(first, second)));
    }
    all.put(
        "st_dwithin",
        new OfShapes(
            Space.PLANE, (first, second, distance) -> Plane.distance(first, second) <= distance));
    all.put(
        "st_dwithinsphere",
        new OfShapes(
            Space.SPHERE,
            (first, second, distance) -> first.globe().distanceTo(second.globe()) <= distance));
    all.put("st_cpawithin", new OfTrips(Space.PLANE));
    all.put("st_cpawithinsphere", new OfTrips(Space.SPHERE));
    return all;
  }

  @FunctionalInterface
  interface Test {
    boolean holds(Shape first, Shape second, double distance);
  }

  record OfShapes(Space space, Test test) implements Criterion<Shape> {
    @Override
    public List<Shape> pieces(byte[] wkb) {
      Shape shape = Wkb.read(wkb);
      return shape.isEmpty() ? List.of() : List.of(shape);
    }

    @Override
    public double @Nullable [] quickBox(byte[] wkb) {
      return space == Space.PLANE ? Wkb.boundsOfLine(wkb) : null;
    }

    @Override
    public int spaceAxes() {
      return space.axes();
    }

    @Override
    public double[] box(Shape piece) {
      return space == Space.PLANE ? piece.bounds() : piece.globe().bounds();
    }

    @Override
    public boolean holds(Shape first, Shape second, double distance) {
      return test.holds(first, second, distance);
    }
  }

  /** Its boxes have time as one more axis. */
  record OfTrips(Space space) implements Criterion<Leg> {
    private static final int SEGMENTS_IN_A_PIECE = 32;

    @Override
    public List<Leg> pieces(byte[] wkb) {
      return Leg.of(Wkb.read(wkb), space).stream()
          .flatMap(leg -> leg.pieces(SEGMENTS_IN_A_PIECE).stream())
          .toList();
    }

    @Override
    public int spaceAxes() {
      return space.axes();
    }

    @Override
    public double[] box(Leg piece) {
      return piece.bounds(space.axes());
    }

    @Override
    public boolean holds(Leg first, Leg second, double distance) {
      return Approach.of(List.of(first), List.of(second), space).distance() <= distance;
    }

    @Override
    public boolean cuts() {
      return true;
    }

    @Override
    public byte[] write(Leg piece) {
      return piece.toBytes();
    }

    @Override
    public List<Leg> arrived(byte[] bytes) {
      return List.of(Leg.fromBytes(bytes));
    }
  }
}
