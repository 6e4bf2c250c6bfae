package dev.furrow.engine.task;

import static java.util.Objects.requireNonNullElse;

import dev.furrow.api.Column;
import dev.furrow.api.SqlType;
import dev.furrow.engine.contract.CallSpec;
import dev.furrow.engine.contract.Handle;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.ValueReader;
import dev.furrow.engine.data.Values;
import dev.furrow.engine.plan.Operator;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;

/** A group's key, read from the first row of whichever input has the group. */
final class KeyRow extends BatchRow {

  private final List<Operator.Port> ports;
  private final List<List<Integer>> keyValues;

  /** The input that the row is from, or -1 if the run has no key. */
  private int port = -1;

  KeyRow(CallSpec call, List<Operator.Port> ports) {
    super(call);
    this.ports = ports;
    this.keyValues = ports.stream().map(Operator.Port::keyValues).toList();
  }

  void show(int input, Batch rows, int at) {
    port = input;
    batch = rows;
    row = at;
  }

  int port() {
    return port;
  }

  @Override
  Values values(Column column) {
    int position = ((Handle) column).keyPosition();
    if (position < 0) {
      throw new IllegalArgumentException(column.name() + " is not one of Input.keys()");
    }
    return batch.column(keyValues.get(port).get(position));
  }

  /** For errors: " in the group (k = 1)", or nothing. */
  String describe() {
    List<Integer> columns = port < 0 ? List.of() : keyValues.get(port);
    var text = new StringJoiner(", ", " in the group (", ")").setEmptyValue("");
    for (int i = 0; i < columns.size(); i++) {

      SqlType type = ports.get(port).rows().types().get(columns.get(i));
      Object value = ValueReader.asObject(type, batch.column(columns.get(i)), row);
      String shown =
          value instanceof byte[] bytes
              ? HexFormat.of().formatHex(bytes)
              : String.valueOf(requireNonNullElse(value, "NULL"));
      text.add(ports.get(port).demand().runs().keys().get(i).name() + " = " + shown);
    }
    return text.toString();
  }
}
