package dev.furrow.engine.error;

import java.io.Serializable;

/** A text that the user wrote, with the name by which an error refers to it. */
public record Script(String name, String text) implements Serializable {
  public Place at(int offset) {
    return new Place(this, offset);
  }
}
