package dev.furrow.functions;

import static java.util.stream.Collectors.joining;

import dev.furrow.api.Clause;
import dev.furrow.api.Column;
import dev.furrow.api.Contract;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.Literal;
import dev.furrow.api.SqlType;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** Ways of reading clauses that the library's functions share. */
public final class Clauses {
  private Clauses() {}

  static String text(Contract contract, String clause, String fallback) {
    return contract.optionalClause(clause).map(given -> given.value().asString()).orElse(fallback);
  }

  /**
   * Reads the column that a clause names; without the clause, the only column of a fitting type.
   */
  public static Column column(
      Contract contract, String clause, Predicate<SqlType> fits, String wanted) {
    List<Field> fitting =
        contract.input().fields().stream().filter(field -> fits.test(field.type())).toList();
    return column(contract, clause, fitting, fits, wanted);
  }

  /** Reads the column that a clause names; without the clause, the only candidate. */
  public static Column column(
      Contract contract,
      String clause,
      List<Field> candidates,
      Predicate<SqlType> fits,
      String wanted) {
    return contract.input().read(field(contract, clause, candidates, fits, wanted).name());
  }

  /** The field that a clause names, or else the only candidate, without asking to read it. */
  public static Field field(
      Contract contract,
      String clause,
      List<Field> candidates,
      Predicate<SqlType> fits,
      String wanted) {
    Optional<Literal> name = contract.optionalClause(clause).map(Clause::value);
    if (name.isEmpty()) {
      return only(candidates, clause, wanted);
    }
    Field field = field(contract.input(), name.get());
    if (!fits.test(field.type())) {
      throw name.get()
          .error(
              "%s must name %s, but %s is %s; cast it in the ON query"
                  .formatted(clause, wanted, field.name(), field.type()));
    }
    return field;
  }

  private static Field only(List<Field> candidates, String clause, String wanted) {
    if (candidates.isEmpty()) {
      throw new FunctionException(clause + " needs " + wanted + ", and the input has none");
    }
    if (candidates.size() > 1) {
      String names = candidates.stream().map(Field::name).collect(joining(", "));
      throw new FunctionException("add " + clause + "('...') to choose one of " + names);
    }
    return candidates.get(0);
  }

  /** The input's field that an argument names, without asking to read it. */
  public static Field field(Input input, Literal name) {
    return field(input, name.asString())
        .orElseGet(
            () -> {
              // There is no such column, so this throws, with the place and the nearest name.
              Column column = input.read(name);
              return new Field(column.name(), column.type());
            });
  }

  public static Optional<Field> field(Input input, String name) {
    return input.fields().stream().filter(field -> field.name().equalsIgnoreCase(name)).findFirst();
  }

  /** The input's columns that are no PARTITION BY key. */
  public static List<Field> besideKeys(Input input) {
    List<String> keys = input.keys().stream().map(Column::name).toList();
    return input.fields().stream()
        .filter(field -> keys.stream().noneMatch(field.name()::equalsIgnoreCase))
        .toList();
  }

  public static long within(Clause clause, long least, long most) {
    long number = clause.value().asLong();
    if (number < least || number > most) {
      throw clause
          .value()
          .error("%s must be from %d to %d, not %d".formatted(clause.name(), least, most, number));
    }
    return number;
  }

  /** The choice of an optional clause. */
  public static <T extends Enum<T>> T choice(Contract contract, String clause, T usual) {
    return contract
        .optionalClause(clause)
        .map(given -> choice(given.value(), usual.getDeclaringClass()))
        .orElse(usual);
  }

  /** The choice that an argument names, in any letter case. */
  public static <T extends Enum<T>> T choice(Literal name, Class<T> choices) {
    for (T choice : choices.getEnumConstants()) {
      if (choice.name().equalsIgnoreCase(name.asString())) {
        return choice;
      }
    }
    throw name.unknown(
        Arrays.stream(choices.getEnumConstants())
            .map(choice -> choice.name().toLowerCase(Locale.ROOT))
            .toList());
  }
}
