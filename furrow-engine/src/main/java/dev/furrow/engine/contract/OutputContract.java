package dev.furrow.engine.contract;

import dev.furrow.api.Annotation;
import dev.furrow.api.Column;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.Output;
import dev.furrow.api.SqlType;
import dev.furrow.runner.instance.Handle;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The columns of a call, and where the values of each come from. */
public final class OutputContract implements Output, Serializable {
  private static final long serialVersionUID = 1L;

  public sealed interface Origin extends Serializable {
    Field field();
  }

  /** Set by the function. */
  public record Added(Field field) implements Origin {}

  /** Copied from the row that the function emits. */
  public record Passed(Field field, InputContract input) implements Origin {}

  /** A PARTITION BY expression. */
  public record Key(Field field, int position) implements Origin {}

  private final CallContract call;
  private final List<Origin> columns = new ArrayList<>();

  private final String name;

  /** Only planning reads these. */
  private final transient List<Annotation> annotations = new ArrayList<>();

  OutputContract(String name, CallContract call) {
    this.name = name;
    this.call = call;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void declare(Annotation annotation) {
    call.declare(annotation, this);
  }

  void promise(Annotation annotation) {
    annotations.add(annotation);
  }

  public <T extends Annotation> Stream<T> declared(Class<T> kind) {
    return annotations.stream().filter(kind::isInstance).map(kind::cast);
  }

  /** Whether it promises anything that could be false. */
  boolean promises() {
    return annotations.stream()
        .anyMatch(each -> !(each instanceof Annotation.Size || each instanceof Annotation.Merge));
  }

  /** Refuses a promise about a column that the output does not have. */
  public void checkPromises(List<Field> fields) {
    Stream.of(
            declared(Annotation.DerivesKey.class).flatMap(key -> key.outputColumns().stream()),
            declared(Annotation.EnsuresGrouping.class).flatMap(groups -> groups.columns().stream()),
            declared(Annotation.EnsuresSorting.class)
                .flatMap(sorting -> sorting.order().stream())
                .map(Annotation.Sort::column))
        .flatMap(names -> names)
        .filter(column -> Fields.indexOf(fields, column) < 0)
        .forEach(
            column -> {
              throw new FunctionException(Fields.missing("the output " + name, fields, column));
            });
  }

  public List<Origin> columns() {
    return List.copyOf(columns);
  }

  public List<Field> fields() {
    return columns.stream().map(Origin::field).toList();
  }

  @Override
  public Column add(String name, SqlType type) {
    var field = new Field(name, type);
    append(new Added(field));
    return new Handle(this, columns.size() - 1, field);
  }

  @Override
  public void passThrough(Input input) {
    input.fields().forEach(field -> append(new Passed(field, (InputContract) input)));
  }

  @Override
  public void passThrough(Input input, String column) {
    var source = (InputContract) input;
    append(new Passed(source.field(column), source));
  }

  @Override
  public void addKeys(Input input) {
    List<CallSpec.Term> keys = ((InputContract) input).spec().keys();
    for (int i = 0; i < keys.size(); i++) {
      append(new Key(keys.get(i).field(), i));
    }
  }

  private void append(Origin column) {
    call.checkOpen();
    String columnName = column.field().name();
    if (columnName.isEmpty()) {
      throw new FunctionException("an output column needs a name");
    }
    if (Fields.indexOf(fields(), columnName) >= 0) {
      throw new FunctionException(
          "the output would have two columns named %s; rename one of them".formatted(columnName));
    }
    columns.add(column);
  }
}
