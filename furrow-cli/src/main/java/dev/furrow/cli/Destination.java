package dev.furrow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.schedule.Rows;
import dev.furrow.engine.session.Session;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.function.LongConsumer;

/** Where results go, and in which form. */
record Destination(Form form, Writer out) {
  interface Form {
    Printer printer(Rows rows, Session session, Writer out) throws IOException;
  }

  static Writer buffered(OutputStream out) {
    return new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1 << 16);
  }

  void print(Rows rows, Session session) {
    print(rows, session, count -> {});
  }

  /** {@code arrived} learns how many more rows have come. */
  void print(Rows rows, Session session, LongConsumer arrived) {
    try {
      Printer printer = form.printer(rows, session, out);
      for (var some = rows.next(); !some.isEmpty(); some = rows.next()) {
        arrived.accept(some.size());
        printer.print(some);
        out.flush();
      }
      printer.finish();
      out.flush();
    } catch (IOException e) {
      throw FurrowException.io("write the result", e);
    }
  }
}
