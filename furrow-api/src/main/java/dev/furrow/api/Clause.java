package dev.furrow.api;

import java.util.List;

/** A clause of a call, such as {@code TIMEOUT(60)}. */
public interface Clause {
  /** The name, in upper case. */
  String name();

  /** The arguments; the call is refused if there are none. */
  List<Literal> values();

  /** The only argument; the call is refused if there are more or none. */
  Literal value();

  /** An error to throw, which points at this clause in the user's text. */
  FunctionException error(String message);
}
