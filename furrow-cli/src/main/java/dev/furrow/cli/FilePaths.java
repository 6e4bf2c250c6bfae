package dev.furrow.cli;

import static java.util.Objects.requireNonNullElse;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.files.HomeFolder;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Paths as people type them in the shell. */
final class FilePaths {
  private FilePaths() {}

  /** A command's argument, which may be in quotes. */
  static Path of(String argument) {
    try {
      return Path.of(HomeFolder.expand(argument.replaceFirst("^(['\"])(.*)\\1$", "$2")));
    } catch (InvalidPathException e) {
      throw FurrowException.of("this is no path: " + argument);
    }
  }

  /** The names that a path's last part may become. A folder's ends in a slash. */
  static List<String> namesAfter(String typed) {
    int name = typed.lastIndexOf('/') + 1;
    File[] files =
        new File(name == 0 ? "." : HomeFolder.expand(typed.substring(0, name))).listFiles();
    return Arrays.stream(requireNonNullElse(files, new File[0]))
        .filter(file -> file.getName().startsWith(typed.substring(name)))
        .filter(file -> name < typed.length() || !file.getName().startsWith("."))
        .map(file -> file.getName() + (file.isDirectory() ? "/" : ""))
        .toList();
  }
}
