package dev.furrow.engine.plan;

import java.io.Serializable;
import java.util.List;

/** Where an operator's rows are, and how they are ordered. */
public record Properties(Placement placement, Ordering ordering) implements Serializable {
  public static final Properties NONE = of(Placement.ANYHOW);

  public static Properties of(Placement placement) {
    return new Properties(placement, Ordering.NONE);
  }

  public Spread spread() {
    return placement.spread();
  }

  public Properties through(List<Integer> from) {
    return new Properties(placement.through(from), ordering.through(from));
  }
}
