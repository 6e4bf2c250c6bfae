package dev.furrow.engine.files;

import static java.util.Objects.requireNonNullElse;

/** The user's home as shells and DuckDB find it. The JVM's own idea of it ignores HOME. */
public final class HomeFolder {
  private HomeFolder() {}

  /** With the folder in the place of a leading {@code ~}. */
  public static String expand(String path) {
    return path.startsWith("~/")
        ? requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"))
            + path.substring(1)
        : path;
  }
}
