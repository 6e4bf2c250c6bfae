package dev.furrow.engine.duckdb;

import dev.furrow.api.FunctionException;
import dev.furrow.engine.extension.Extension;
import dev.furrow.engine.extension.JoinMethod;
import dev.furrow.engine.parse.Parser;
import dev.furrow.engine.parse.Token;
import dev.furrow.engine.parse.Tokens;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The scalars and macros of the class path's extensions. DuckDB has no place for macros that all
 * connections see and no database file holds, so each connection gets temporary ones as its SQL
 * names them.
 */
public final class Extensions {
  private static final List<Extension> ALL =
      ServiceLoader.load(Extension.class, Extensions.class.getClassLoader()).stream()
          .map(ServiceLoader.Provider::get)
          .toList();

  private static final String PREFIXES =
      ALL.stream().map(Extension::prefix).collect(Collectors.joining("|"));
  private static final Pattern NAME = Pattern.compile("(?i)(?<!\\w)(?:" + PREFIXES + ")\\w+");

  /** Those that views and macros call, and so any statement may need. */
  private final Set<String> kept = ConcurrentHashMap.newKeySet();

  /** One connection's macros. */
  final class Installed {
    private final Set<String> lasting = new HashSet<>();

    /** Made within a transaction, which may be rolled back. */
    private final Set<String> tentative = new HashSet<>();

    void forget() {
      lasting.clear();
    }

    /** The statements to run before this one. */
    List<String> missingFor(String statement, BooleanSupplier inTransaction) {
      Set<String> needed = namedIn(statement);
      needed.addAll(kept);
      needed.removeAll(lasting);
      if (needed.isEmpty() && tentative.isEmpty()) {
        return List.of();
      }
      boolean lasts = !inTransaction.getAsBoolean();
      if (lasts) {
        tentative.clear();
      }
      needed.removeAll(tentative);
      (lasts ? lasting : tentative).addAll(needed);
      return needed.stream()
          .map(name -> "CREATE OR REPLACE TEMP MACRO " + name + macro(name).orElseThrow())
          .toList();
    }
  }

  private static Optional<Extension> owner(String name) {
    return ALL.stream().filter(extension -> name.startsWith(extension.prefix())).findFirst();
  }

  private static Optional<String> macro(String name) {
    return owner(name).map(extension -> extension.macros().get(name));
  }

  private static Set<String> namedIn(String sql) {
    Set<String> names = new HashSet<>();
    for (Matcher found = NAME.matcher(ALL.isEmpty() ? "" : sql); found.find(); ) {
      String name = found.group().toLowerCase(Locale.ROOT);
      if (defines(name)) {
        names.add(name);
      }
    }
    return names;
  }

  /** Whether a name in lower case is that of one of their macros. */
  public static boolean defines(String name) {
    return macro(name).isPresent();
  }

  /** Those that might be meant by a name; none unless it has an extension's prefix. */
  public static Set<String> namesLike(String name) {
    return owner(name).map(extension -> extension.macros().keySet()).orElse(Set.of());
  }

  /** The method for joins on a scalar, or on the macro of the same name. */
  public static Optional<JoinMethod> joinMethod(String name) {
    return owner(name)
        .map(Extension::joinMethod)
        .filter(
            method -> method.predicates().contains(name) || method.measures().containsKey(name));
  }

  static ScalarCalls.Found scalar(String name) {
    return owner(name)
        .flatMap(
            extension ->
                extension.scalars().stream()
                    .filter(scalar -> scalar.name().equals(name))
                    .findFirst()
                    .map(scalar -> new ScalarCalls.Found(scalar, extension)))
        .orElseThrow(() -> new FunctionException("there is no such function"));
  }

  /** Whether a view or a macro may hold a join that has a method. */
  public boolean mayHideJoins() {
    return kept.stream().anyMatch(name -> joinMethod(name).isPresent());
  }

  /** Notes what a statement keeps for later, and refuses what could not be kept. */
  public void admit(Tokens statement) {
    int kind = Parser.kindCreated(statement);
    boolean defines = kind > 0 && statement.get(kind).isAny("MACRO", "FUNCTION");
    if (defines
        || (kind > 0 && statement.get(kind).isAny("VIEW", "RECURSIVE"))
        || statement.get(0).is("PREPARE")) {
      kept.addAll(namedIn(statement.text().toString()));
    }
    Tokens.Stretch definition = Parser.tableDefinition(statement);
    for (int at = 0; at < statement.size(); at++) {
      Token name = statement.get(at);
      boolean inTable = at >= definition.from() && at < definition.to();
      if ((inTable || defines)
          && statement.get(at + 1).is("(")
          && defines(name.name().toLowerCase(Locale.ROOT))) {
        if (inTable) {
          throw name.error(
              name.name()
                  + " cannot stand in a table's definition, which DuckDB must be able to replay alone after a crash; compute it in a view, an INSERT or an UPDATE");
        }
        if (statement.get(at - 1).isAny("MACRO", "FUNCTION", "EXISTS")) {
          throw name.error(name.name() + " is built in; give the macro another name");
        }
      }
    }
  }

  /** To call with each view and macro of a database file. */
  void noteStored(String definition) {
    kept.addAll(namedIn(definition));
  }
}
