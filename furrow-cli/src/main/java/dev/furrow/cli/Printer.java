package dev.furrow.cli;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes one result as its rows arrive. */
interface Printer {
  void print(List<List<@Nullable String>> rows) throws IOException;

  /** Not called if the statement fails. */
  default void finish() throws IOException {}

  static boolean isNumber(String typeName) {
    return typeName.matches(
        "U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|BIGNUM|FLOAT|DOUBLE|DECIMAL\\(.*\\)");
  }
}
