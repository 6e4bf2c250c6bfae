package dev.furrow.engine.optimize;

import static java.util.stream.Collectors.toSet;

import dev.furrow.engine.duckdb.Outline;
import dev.furrow.engine.plan.Relation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Follows a query's columns back to those of the relations that it reads. */
final class Lineage {
  /** A field of a relation. */
  record Origin(int relation, int field) {}

  private Lineage() {}

  /** The fields that a column copies: one, or one for each branch of a union. Empty if computed. */
  static Set<Origin> of(Outline outline, int column) {
    if (column < 0 || outline instanceof Outline.Constants) {
      return Set.of();
    }
    if (outline instanceof Outline.Source source) {
      return Set.of(new Origin(source.relation(), column));
    }
    if (outline instanceof Outline.Select select) {
      return of(select.input(), select.from().get(column));
    }
    if (outline instanceof Outline.Group group) {
      return of(group.input(), group.from().get(column));
    }
    if (outline instanceof Outline.Join join) {
      return column < join.left().width()
          ? of(join.left(), column)
          : of(join.right(), column - join.left().width());
    }
    List<Set<Origin>> branches =
        ((Outline.Union) outline).inputs().stream().map(input -> of(input, column)).toList();
    return branches.stream().anyMatch(Set::isEmpty)
        ? Set.of()
        : branches.stream().flatMap(Set::stream).collect(toSet());
  }

  /** The field itself, and all that the query's joins and unions match with it. */
  static Set<Origin> matched(Outline outline, Set<Origin> start) {
    List<Set<Origin>> links = new ArrayList<>();
    findLinks(outline, links);
    Set<Origin> found = new HashSet<>(start);
    for (int before = 0; before < found.size(); ) {
      before = found.size();
      links.stream()
          .filter(link -> !Collections.disjoint(link, found))
          .toList()
          .forEach(found::addAll);
    }
    return found;
  }

  private static void findLinks(Outline outline, List<Set<Origin>> links) {
    if (outline instanceof Outline.Join join) {
      join.equalities()
          .forEach(
              equal ->
                  links.add(
                      Stream.concat(
                              of(join.left(), equal.left()).stream(),
                              of(join.right(), equal.right()).stream())
                          .collect(toSet())));
    } else if (outline instanceof Outline.Union) {
      IntStream.range(0, outline.width()).forEach(column -> links.add(of(outline, column)));
    }
    inputs(outline).forEach(input -> findLinks(input, links));
  }

  static List<Outline> inputs(Outline outline) {
    if (outline instanceof Outline.Select select) {
      return List.of(select.input());
    }
    if (outline instanceof Outline.Group group) {
      return List.of(group.input());
    }
    if (outline instanceof Outline.Join join) {
      return List.of(join.left(), join.right());
    }
    return outline instanceof Outline.Union union ? union.inputs() : List.of();
  }

  /** Whether a field holds only values of a routine's parameter, through SQL that adds no NULLs. */
  static boolean copies(
      Usage usage, Relation relation, int field, Relation parameter, int parameterField) {
    if (!(relation instanceof Relation.Query query)) {
      return relation.id() == parameter.id() && field == parameterField;
    }
    Reading reading = usage.reading(query);
    Set<Origin> origins =
        reading
            .outline()
            .map(outline -> of(withoutOuterSides(outline), usage.columns(query).indexOf(field)))
            .orElse(Set.of());
    return !origins.isEmpty()
        && origins.stream()
            .allMatch(
                origin ->
                    reading.scanned().stream()
                        .anyMatch(
                            source ->
                                source.id() == origin.relation
                                    && copies(
                                        usage, source, origin.field, parameter, parameterField)));
  }

  /** Hides the columns that an outer join may fill with NULLs. */
  private static Outline withoutOuterSides(Outline outline) {
    List<Outline> inputs = inputs(outline).stream().map(Lineage::withoutOuterSides).toList();
    if (outline instanceof Outline.Join join) {
      return new Outline.Join(
          join.keepsRight() ? new Outline.Constants(join.left().width()) : inputs.get(0),
          join.keepsLeft() ? new Outline.Constants(join.right().width()) : inputs.get(1),
          List.of(),
          false,
          false,
          true);
    }
    if (outline instanceof Outline.Select || outline instanceof Outline.Group) {
      return new Outline.Select(
          inputs.get(0),
          outline instanceof Outline.Group group ? group.from() : ((Outline.Select) outline).from(),
          false);
    }
    return outline instanceof Outline.Union ? new Outline.Union(inputs) : outline;
  }
}
