package dev.furrow.engine.contract;

import dev.furrow.api.FunctionException;
import dev.furrow.engine.error.Place;

/** A function's refusal that points at a place in the call. */
final class Refusal extends FunctionException {
  private static final long serialVersionUID = 1L;

  private final Place place;

  Refusal(Place place, String message) {
    super(message);
    this.place = place;
  }

  Place place() {
    return place;
  }
}
