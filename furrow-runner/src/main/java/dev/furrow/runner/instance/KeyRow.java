package dev.furrow.runner.instance;

import static java.util.Objects.requireNonNullElse;

import dev.furrow.api.Column;
import dev.furrow.api.SqlType;
import dev.furrow.data.Batch;
import dev.furrow.data.ValueReader;
import dev.furrow.data.Values;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/** A group's key, read from the first row of whichever input has the group. */
public final class KeyRow extends BatchRow {

  private final List<CallLayout.Port> ports;

  /** The input that the row is from, or -1 if the run has no key. */
  private int port = -1;

  public KeyRow(List<CallLayout.Port> ports) {
    super(ports);
    this.ports = ports;
  }

  /** Shows no key. */
  public void hide() {
    port = -1;
    row = -1;
  }

  public void show(int input, Batch rows, int at) {
    port = input;
    show(rows);
    row = at;
  }

  public int port() {
    return port;
  }

  @Override
  Values values(Column column) {
    int position = ((Handle) column).keyPosition();
    if (position < 0) {
      throw new IllegalArgumentException(column.name() + " is not one of Input.keys()");
    }
    return batch.column(ports.get(port).keys().get(position));
  }

  /** For errors: " in the group (k = 1)", or nothing. */
  public String describe() {
    List<Integer> columns = port < 0 ? List.of() : ports.get(port).keys();
    var text = new StringJoiner(", ", " in the group (", ")").setEmptyValue("");
    for (int i = 0; i < columns.size(); i++) {

      SqlType type = ports.get(port).types().get(columns.get(i));
      Object value = ValueReader.asObject(type, batch.column(columns.get(i)), row);
      String shown =
          value instanceof byte[] bytes
              ? HexFormat.of().formatHex(bytes)
              : String.valueOf(requireNonNullElse(value, "NULL"));
      text.add(ports.get(port).keyNames().get(i) + " = " + shown);
    }
    return text.toString();
  }
}
