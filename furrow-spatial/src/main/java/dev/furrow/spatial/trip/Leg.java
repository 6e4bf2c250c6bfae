package dev.furrow.spatial.trip;

import dev.furrow.api.FunctionException;
import dev.furrow.spatial.shape.Shape;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** A stretch of a trip with no gap in it: one or more fixes, at rising times. */
public final class Leg {
  static final int WIDTH = 4;
  static final int TIME = 3;

  private final double[] fixes;
  private final boolean hasZ;

  private Leg(double[] fixes, boolean hasZ) {
    this.fixes = fixes;
    this.hasZ = hasZ;
  }

  /** In the order of their times; none for an empty shape. */
  public static List<Leg> of(Shape trip, Space space) {
    fault(trip)
        .ifPresent(
            fault -> {
              throw new FunctionException(fault);
            });
    return trip.paths().stream()
        .map(
            path ->
                new Leg(
                    space.fixes(path, fixCount(path)),
                    space == Space.SPHERE || path.extra().hasZ()))
        .toList();
  }

  /** A MULTILINESTRING cannot hold a point, so a lone fix stands twice there. */
  private static int fixCount(Shape path) {
    return path.size() == 2 && Arrays.equals(path.vertex(0), path.vertex(1)) ? 1 : path.size();
  }

  /** Why a shape is no trip. */
  public static Optional<String> fault(Shape trip) {
    List<Shape> paths = trip.paths();
    if (!paths.isEmpty() && (trip.hasArea() || !trip.extra().hasM())) {
      return Optional.of(
          "the %s from %s is no trip, which is made of points or lines with their times as M"
              .formatted(trip.kind(), paths.get(0).show(0)));
    }
    double earlier = Double.NEGATIVE_INFINITY;
    for (Shape path : paths) {
      for (int fix = 0, count = fixCount(path); fix < count; fix++) {
        if (!Double.isFinite(path.m(fix)) || !Double.isFinite(path.z(fix))) {
          return Optional.of(
              "the trip from %s has the fix %s, which is not finite"
                  .formatted(paths.get(0).show(0), path.show(fix)));
        }
        if (path.m(fix) <= earlier) {
          return Optional.of(
              "the times of the trip from %s do not increase: %s follows the time %s"
                  .formatted(paths.get(0).show(0), path.show(fix), Shape.show(earlier)));
        }
        earlier = path.m(fix);
      }
    }
    return Optional.empty();
  }

  boolean hasZ() {
    return hasZ;
  }

  private int size() {
    return fixes.length / WIDTH;
  }

  double time(int fix) {
    return fixes[fix * WIDTH + TIME];
  }

  double end() {
    return time(size() - 1);
  }

  /** The last fix that is not after a time. */
  int fixAt(double time) {
    int low = 0;
    for (int high = size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (time(middle) <= time) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** {@code fix} is the last that is not after the time. */
  double position(int axis, int fix, double time) {
    double from = fixes[fix * WIDTH + axis];
    return time == time(fix)
        ? from
        : from
            + (fixes[(fix + 1) * WIDTH + axis] - from)
                * ((time - time(fix)) / (time(fix + 1) - time(fix)));
  }

  /** Cut at fixes, so that the pieces give the very distances that the whole does. */
  public List<Leg> pieces(int segments) {
    List<Leg> pieces = new ArrayList<>();
    for (int first = 0; first == 0 || first < size() - 1; first += segments) {
      pieces.add(
          new Leg(
              Arrays.copyOfRange(
                  fixes, first * WIDTH, Math.min(size(), first + segments + 1) * WIDTH),
              hasZ));
    }
    return pieces;
  }

  /** The least and greatest value on each of the first axes, and then its times. */
  public double[] bounds(int axes) {
    double[] box = new double[2 * axes + 2];
    for (int axis = 0; axis <= axes; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double greatest = Double.NEGATIVE_INFINITY;
      for (int at = axis == axes ? TIME : axis; at < fixes.length; at += WIDTH) {
        least = Math.min(least, fixes[at]);
        greatest = Math.max(greatest, fixes[at]);
      }
      box[2 * axis] = least;
      box[2 * axis + 1] = greatest;
    }
    return box;
  }

  public byte[] toBytes() {
    ByteBuffer bytes =
        ByteBuffer.allocate(fixes.length * Double.BYTES + 1).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asDoubleBuffer().put(fixes);
    return bytes.put(bytes.limit() - 1, (byte) (hasZ ? 1 : 0)).array();
  }

  public static Leg fromBytes(byte[] bytes) {
    double[] fixes = new double[bytes.length / Double.BYTES];
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(fixes);
    return new Leg(fixes, bytes[bytes.length - 1] != 0);
  }
}
