package dev.furrow.engine.parse;

import dev.furrow.engine.parse.Tokens.Stretch;
import java.util.ArrayList;
import java.util.List;

/**
 * {@code [name =>] TABLE(t) [AS alias] [PARTITION BY keys] [PRUNE WHEN EMPTY] [ORDER BY terms]},
 * respelled as an ON.
 */
final class TableArgument {
  private final Tokens tokens;
  private final int end;
  private final List<Object> parts = new ArrayList<>(List.of("ON"));
  private final List<Token> names = new ArrayList<>();
  private boolean keyed;
  private int at;

  /** Without TABLE or PARTITION BY, a name or a bracketed query is a value, as anywhere in SQL. */
  static boolean is(Stretch argument) {
    Tokens tokens = argument.statement();
    int start = tokens.afterArgumentName(argument.from());
    int after = tokens.opens(start) ? tokens.after(start) : tokens.afterQualifiedName(start);
    // A bare name that comes first is more likely a call of Furrow's own that lacks its ON.
    return (tokens.get(start).is("TABLE") && start + 1 < argument.to())
        || (tokens.match(after, "PARTITION", "BY")
            && (tokens.opens(start) || start > argument.from()));
  }

  TableArgument(Stretch argument, StandardCalls nested) {
    this.tokens = argument.statement();
    this.end = argument.to();
    this.at = tokens.afterArgumentName(argument.from());
    if (at > argument.from()) {
      names.add(argument.first());
      parts.add(new Stretch(tokens, argument.from(), at));
    }
    table(nested);
    alias();
    boolean placed = distribution();
    emptiness();
    if (tokens.match(at, "ORDER", "BY")) {
      // To the standard, a table without PARTITION BY is one partition.
      parts.addAll(List.of(placed ? "" : "DIMENSION", take(2), terms()));
    }
    emptiness();
    if (at < end) {
      throw tokens.get(at).expected("PARTITION BY, PRUNE or KEEP WHEN EMPTY, ORDER BY or a comma");
    }
  }

  List<Object> parts() {
    return parts;
  }

  boolean isKeyed() {
    return keyed;
  }

  /** By its alias, its table's name or its parameter's. */
  boolean answersTo(String name) {
    return names.stream().anyMatch(own -> own.name().equalsIgnoreCase(name));
  }

  private void table(StandardCalls nested) {
    at = tokens.skip(at, "TABLE");
    int start = at;
    if (!tokens.opens(start)) {
      at = tokens.afterQualifiedName(start);
      names.add(tokens.get(at - 1));
      parts.add(new Stretch(tokens, start, at));
      return;
    }
    at = tokens.after(start);
    Token first = tokens.get(start + 1);
    if (first.is(")")) {
      throw first.expected("a table, a file, a query or a call");
    }
    int afterName = tokens.afterQualifiedName(start + 1);
    if (tokens.opensQuery(start + 1) || (afterName < at - 1 && tokens.after(afterName) < at - 1)) {
      parts.addAll(nested.within(start, at, false));
    } else {
      names.add(tokens.get(afterName - 1));
      parts.addAll(nested.within(start + 1, at - 1, true));
    }
  }

  private void alias() {
    int name = tokens.skip(at, "AS");
    if (name < end
        && Keywords.startsAlias(tokens, name)
        && !Keywords.startsEmptiness(tokens, name)) {
      names.add(tokens.get(name));
      at = tokens.get(name + 1).is("(") ? tokens.after(name + 1) : name + 1;
      parts.addAll(List.of("AS", new Stretch(tokens, name, at)));
    }
  }

  private boolean distribution() {
    if (tokens.match(at, "PARTITION", "BY", "(", ")")) {
      at += 4;
      parts.add("DIMENSION");
    } else if (tokens.get(at).is("DIMENSION")) {
      parts.add(take(1));
    } else if (tokens.match(at, "PARTITION", "BY")) {
      keyed = !tokens.get(at + 2).is("ANY");
      parts.addAll(List.of(take(2), terms()));
    } else {
      return false;
    }
    return true;
  }

  private void emptiness() {
    if (Keywords.startsEmptiness(tokens, at)) {
      parts.add(take(3));
    }
  }

  /** One expression, or several in brackets. */
  private Stretch terms() {
    int start = at;
    while (at < end && !tokens.match(at, "ORDER", "BY") && !Keywords.startsEmptiness(tokens, at)) {
      at = tokens.after(at);
    }
    boolean listed =
        tokens.get(start).is("(") && tokens.after(start) == at && !tokens.startsQuery(start + 1);
    var terms = listed ? new Stretch(tokens, start + 1, at - 1) : new Stretch(tokens, start, at);
    if (terms.isEmpty()) {
      throw terms.first().expected("an expression");
    }
    return terms;
  }

  private Stretch take(int count) {
    at += count;
    return new Stretch(tokens, at - count, at);
  }
}
