package dev.furrow.engine.contract;

import dev.furrow.api.Column;
import dev.furrow.api.Field;
import dev.furrow.api.FunctionException;
import dev.furrow.api.Input;
import dev.furrow.api.Output;
import dev.furrow.api.SqlType;
import java.util.ArrayList;
import java.util.List;

/** The columns of a call, and where the values of each come from. */
public final class OutputContract implements Output {
  public sealed interface Origin {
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

  OutputContract(CallContract call) {
    this.call = call;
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
    String name = column.field().name();
    if (name.isEmpty()) {
      throw new FunctionException("an output column needs a name");
    }
    if (fields().stream().anyMatch(field -> field.name().equalsIgnoreCase(name))) {
      throw new FunctionException(
          "the output would have two columns named %s; rename one of them".formatted(name));
    }
    columns.add(column);
  }
}
