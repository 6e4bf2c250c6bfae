package dev.furrow.engine.parse;

import dev.furrow.api.Annotation;
import dev.furrow.api.Annotation.Split;
import dev.furrow.api.Input;
import dev.furrow.engine.error.Nearest;
import dev.furrow.engine.parse.ProcedureText.ColumnName;
import dev.furrow.engine.parse.ProcedureText.Declaration;
import dev.furrow.engine.parse.ProcedureText.InTable;
import dev.furrow.engine.parse.ProcedureText.OutTable;
import dev.furrow.engine.parse.ProcedureText.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads a procedure's annotations up to its AS, and refuses those that contradict each other. */
final class AnnotationParser {
  private final TokenReader reader;
  private final List<Parameter> parameters;
  private final List<Declaration> declarations = new ArrayList<>();
  private final List<ColumnName> columns = new ArrayList<>();
  private final Set<String> stated = new HashSet<>();
  private final Map<String, Split> splits = new LinkedHashMap<>();

  /** The sorting of each table that has one. */
  private final Map<String, List<Annotation.Sort>> sortings = new HashMap<>();

  private final List<Runnable> finalChecks = new ArrayList<>();

  AnnotationParser(TokenReader reader, List<Parameter> parameters) {
    this.reader = reader;
    this.parameters = parameters;
  }

  List<Declaration> declarations() {
    return List.copyOf(declarations);
  }

  List<ColumnName> columns() {
    return List.copyOf(columns);
  }

  void parse() {
    while (!reader.accept("AS")) {
      if (reader.accept("PARTITION")) {
        reader.bracketed(this::partition);
      } else if (reader.accept("EXPECTED")) {
        reader.bracketed(this::expected);
      } else if (reader.accept("MERGE")) {
        reader.bracketed(this::merge);
      } else if (reader.accept("ENSURE")) {
        do {
          ensured();
        } while (reader.accept(",")
            || !reader.peek().isAny("AS", "MERGE", "ENSURE", "PARTITION", "EXPECTED"));
      } else {
        throw reader.peek().expected("PARTITION, EXPECTED, ENSURE, MERGE or AS");
      }
    }
    finalChecks.forEach(Runnable::run);
  }

  private void partition() {
    Token place = reader.peek();
    String input = table(InTable.class);
    Map<String, Split> bounds = new HashMap<>();
    reader.bracketed(
        () -> {
          String bound = keyword("MINPART", "MAXPART");
          once(bound + " of " + input);
          bounds.put(bound, split(input));
        });
    Split coarsest = bounds.getOrDefault("MINPART", new Split.None());
    Split finest = bounds.getOrDefault("MAXPART", coarsest);
    if (!finest.refines(coarsest)) {
      throw place.error(
          "MAXPART of %s contradicts its MINPART: it must be at least as fine, with all of its columns"
              .formatted(input));
    }
    if (!(finest instanceof Split.None)) {
      splits.forEach((other, split) -> checkPaired(place, input, finest, other, split));
      splits.put(input, finest);
    }
    once("PARTITION of " + input);
    declare("", inputs -> new Annotation.Partition(inputs.apply(input), coarsest, finest));
  }

  private static void checkPaired(
      Token place, String input, Split split, String other, Split otherSplit) {
    if (!(split instanceof Split.By keys && otherSplit instanceof Split.By otherKeys)
        || keys.columns().size() != otherKeys.columns().size()) {
      throw place.error(
          "the keys of %s and %s cannot be paired: give both as many MAXPART columns, or give one MAXPART(NONE)"
              .formatted(other, input));
    }
  }

  private Split split(String table) {
    if (reader.accept("(", "NONE", ")")) {
      return new Split.None();
    }
    return reader.accept("(", "ANY", ")") ? new Split.Any() : new Split.By(columnList(table));
  }

  private void expected() {
    String input = table(InTable.class);
    reader.bracketed(
        () -> {
          String kind = keyword("GROUPING", "SORTING");
          once(kind + " of " + input);
          if (reader.accept("(", "NONE", ")")) {
            return;
          }
          if (kind.equals("GROUPING")) {
            List<String> grouping = columnList(input);
            declare("", inputs -> new Annotation.ExpectGrouping(inputs.apply(input), grouping));
          } else {
            List<Annotation.Sort> order = sortList(input);
            declare("", inputs -> new Annotation.ExpectSorting(inputs.apply(input), order));
          }
        });
  }

  private void ensured() {
    switch (keyword("KEY", "PRESERVE", "GROUPING", "SORTING", "SIZE", "RUNTIMEAPPROX", "DETERM")) {
      case "KEY" -> reader.bracketed(this::key);
      case "PRESERVE" -> {
        reader.expect("ORDER");
        reader.bracketed(this::preserved);
      }
      case "GROUPING" ->
          reader.bracketed(
              () -> {
                String output = table(OutTable.class);
                once("GROUPING of " + output);
                if (!reader.accept("(", "NONE", ")")) {
                  List<String> grouping = columnList(output);
                  declare(output, inputs -> new Annotation.EnsuresGrouping(grouping));
                }
              });
      case "SORTING" ->
          reader.bracketed(
              () -> {
                String output = table(OutTable.class);
                once("SORTING of " + output);
                if (!reader.accept("(", "NONE", ")")) {
                  List<Annotation.Sort> order = sortList(output);
                  declare(output, inputs -> new Annotation.EnsuresSorting(order));
                }
              });
      case "SIZE" ->
          reader.bracketed(
              () -> {
                String output = table(OutTable.class);
                once("SIZE of " + output);
                reader.expect("=");
                sum(output, Annotation.Size::new);
              });
      case "RUNTIMEAPPROX" -> {
        once("RUNTIMEAPPROX");
        reader.bracketed(() -> sum("", Annotation.RuntimeApprox::new));
      }
      default -> {
        once("DETERM");
        reader.expect("(");
        if (keyword("0", "1").equals("0")) {
          declare("", inputs -> new Annotation.Nondeterministic());
        }
        reader.expect(")");
      }
    }
  }

  private void key() {
    String output = table(OutTable.class);
    if (reader.peek().is("(")) {
      List<String> derived = columnList(output);
      reader.expect("-", ">");
      String input = table(InTable.class);
      List<String> original = columnList(input);
      declare(output, inputs -> new Annotation.DerivesKey(derived, inputs.apply(input), original));
      return;
    }
    boolean changed = reader.accept("!", "=") || reader.accept("<", ">");
    if (!changed) {
      reader.expect("=");
    }
    String input = table(InTable.class);
    once("KEY of " + output + " and " + input);
    if (!changed) {
      declare(output, inputs -> new Annotation.KeepsKey(inputs.apply(input)));
    }
  }

  private void preserved() {
    Token place = reader.peek();
    String output = table(OutTable.class);
    reader.expect("=");
    String input = table(InTable.class);
    declare(output, inputs -> new Annotation.PreservesOrder(inputs.apply(input)));
    finalChecks.add(
        () -> {
          List<Annotation.Sort> before = sortings.get(input);
          List<Annotation.Sort> after = sortings.get(output);
          if (before != null
              && after != null
              && before.get(0).column().equalsIgnoreCase(after.get(0).column())
              && before.get(0).descending() != after.get(0).descending()) {
            throw place.error(
                "PRESERVE ORDER contradicts the opposite SORTING of %s and %s"
                    .formatted(input, output));
          }
        });
  }

  /** {@code [factor *] table [+ ...]}. */
  private void sum(String output, BiFunction<Double, Input, Annotation> term) {
    do {
      double factor = reader.peek().isName() ? 1 : factor();
      String input = table(InTable.class);
      declare(output, inputs -> term.apply(factor, inputs.apply(input)));
    } while (reader.accept("+"));
  }

  private double factor() {
    Token first = reader.peek();
    String text = reader.until("a factor", "*", ")").toString();
    if (!text.matches("(\\d{1,15}\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?")) {
      throw first.expected("a factor of 0 or more, as in 0.5 * t");
    }
    if (!reader.accept("*")) {
      throw first.error("each term names an input, as in 0.5 * t");
    }
    return Double.parseDouble(text);
  }

  private void merge() {
    String output = table(OutTable.class);
    once("MERGE of " + output);
    reader.expect("AS", "(");
    String query = reader.until("a query", ")").toString();
    reader.expect(")");
    declare(output, inputs -> new Annotation.Merge(query));
  }

  private List<String> columnList(String table) {
    List<String> names = new ArrayList<>();
    reader.bracketed(() -> names.add(column(table, names.stream())));
    return names;
  }

  private List<Annotation.Sort> sortList(String table) {
    List<Annotation.Sort> order = new ArrayList<>();
    reader.bracketed(
        () ->
            order.add(
                new Annotation.Sort(
                    column(table, order.stream().map(Annotation.Sort::column)),
                    !reader.accept("ASC") && reader.accept("DESC"))));
    sortings.put(table, order);
    return order;
  }

  private String column(String table, Stream<String> earlier) {
    Token column = reader.name("a column");
    if (earlier.anyMatch(column.name()::equalsIgnoreCase)) {
      throw column.error(column.name() + " stands twice in this list");
    }
    columns.add(new ColumnName(table, column));
    return column.name();
  }

  /** The declared spelling of the parameter that is named here. */
  private String table(Class<? extends Parameter> kind) {
    String what = kind == InTable.class ? "IN table" : "OUT table";
    Token name = reader.name("an " + what);
    List<String> names =
        parameters.stream().filter(kind::isInstance).map(each -> each.name().name()).toList();
    return names.stream()
        .filter(name.name()::equalsIgnoreCase)
        .findFirst()
        .orElseThrow(
            () ->
                name.error(
                    "there is no " + what + " " + name.name() + Nearest.hint(name.name(), names)));
  }

  private String keyword(String... choices) {
    return Arrays.stream(choices)
        .filter(choice -> reader.peek().is(choice))
        .findFirst()
        .filter(reader::accept)
        .orElseThrow(() -> reader.peek().expected(String.join(" or ", choices)));
  }

  private void once(String what) {
    if (!stated.add(what)) {
      throw reader
          .tokens
          .get(reader.at - 1)
          .error(what + " is stated twice, and one may contradict the other");
    }
  }

  private void declare(String output, Function<Function<String, Input>, Annotation> annotation) {
    declarations.add(new Declaration(output, annotation));
  }
}
