package dev.furrow.bench;

import dev.furrow.engine.session.Engine;
import dev.furrow.engine.session.Options;
import dev.furrow.engine.session.Session;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Furrow as a {@link LineProcess}, for what only a whole process can have: cores and a heap. */
public final class Worker {
  @Option(names = "--threads", required = true)
  int threads;

  @Option(names = "--memory")
  @Nullable String memory;

  private Worker() {}

  public static void main(String[] arguments) {
    CommandLine.populateCommand(new Worker(), arguments).serve();
  }

  private void serve() {
    Options options = Options.defaults().withThreads(threads);
    if (memory != null) {
      options = options.withMemory(Options.parseMemory(memory, IllegalArgumentException::new));
    }
    try (var engine = new Engine(options);
        Session session = engine.connect(FurrowRunner::warn)) {
      var furrow = new FurrowRunner(session);
      new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()))
          .lines()
          .forEach(sql -> System.out.println(String.join(" ", furrow.run(sql).get(0))));
    }
  }
}
