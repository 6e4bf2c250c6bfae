package dev.furrow.engine.contract;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Field;
import dev.furrow.engine.error.Nearest;
import java.util.List;
import java.util.stream.IntStream;

/** Finds columns by name. */
public final class Fields {
  private Fields() {}

  /** The column of exactly this name, or else of this name in another letter case; or -1. */
  public static int indexOf(List<Field> fields, String name) {
    return IntStream.concat(
            IntStream.range(0, fields.size()).filter(i -> fields.get(i).name().equals(name)),
            IntStream.range(0, fields.size())
                .filter(i -> fields.get(i).name().equalsIgnoreCase(name)))
        .findFirst()
        .orElse(-1);
  }

  public static String missing(String table, List<Field> fields, String name) {
    return table
        + " has no column "
        + name
        + Nearest.hint(name, fields.stream().map(Field::name).toList());
  }

  public static String describe(List<Field> fields) {
    return fields.stream()
        .map(
            field ->
                field.name()
                    + " "
                    + field.type()
                    + (field.type().collation().isEmpty()
                        ? ""
                        : " COLLATE " + field.type().collation()))
        .collect(joining(", ", "(", ")"));
  }
}
