package dev.furrow.engine.remote;

import dev.furrow.api.FunctionException;
import dev.furrow.data.Batch;
import dev.furrow.data.Values;
import dev.furrow.engine.process.Child;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a program. It may read and write at any pace, so each pipe has a thread, and the
 * task's own thread passes on output whenever it waits.
 */
public final class RunningProgram implements AutoCloseable {
  private static final int MOST_WAITING = 4;

  /** What the pipes' threads tell the task. */
  private sealed interface Event {}

  private record Written() implements Event {}

  private record Rows(Batch batch) implements Event {}

  private record Ended(@Nullable Throwable fault) implements Event {}

  private final Program program;
  private final ProgramFormat format;
  private final TextCasts casts;
  private final Consumer<Batch> sink;
  private final ExecutorService pipes;
  private final Child child;
  private final Runnable forgetStop;
  private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();
  private final Semaphore room = new Semaphore(MOST_WAITING);
  private final Future<?> reading;
  private volatile boolean listening = true;
  private boolean ended;

  public RunningProgram(
      Program program, Runners runners, TextCasts casts, String zone, Consumer<Batch> sink) {
    this.program = program;
    this.format =
        program.arrow()
            ? new ArrowStreams(program.inputs(), program.outputs(), zone)
            : new TabSeparated(program.outputs());
    this.casts = casts;
    this.sink = sink;
    this.pipes = runners.pool().children().pipes();
    this.child = runners.pool().children().start(folder -> program.command(), runners.limits());
    this.forgetStop = casts.stop().onRequest(child::kill);
    this.reading = pipes.submit(this::readAll);
  }

  private void readAll() {
    try {
      format.read(
          child.output(),
          rows -> {
            try {
              room.acquire();
            } catch (InterruptedException e) {
              throw new CancellationException();
            }
            events.add(new Rows(rows));
          });
      events.add(new Ended(null));
    } catch (IOException | RuntimeException | Error e) {
      events.add(new Ended(e));
    }
  }

  public void begin() throws InterruptedException {
    write(format.start(), false);
  }

  /** The batch has the input's columns first. */
  public void add(Batch rows) throws InterruptedException {
    if (listening) {
      write(
          format.write(rows.pick(IntStream.range(0, program.inputs().size()).boxed().toList())),
          false);
    }
  }

  /** Ends its input, and waits for the rest of its output. */
  public void finish() throws InterruptedException {
    write(format.end(), true);
    while (!ended) {
      handle(events.take());
    }
    checkStatus();
  }

  @SuppressWarnings("ByteBufferBackingArray") // Every format wraps a whole array.
  private void write(ByteBuffer bytes, boolean last) throws InterruptedException {
    pipes.execute(
        () -> {
          try {
            child.input().write(bytes.array(), bytes.position(), bytes.remaining());
            child.input().flush();
            if (last) {
              child.input().close();
            }
          } catch (IOException e) {
            // Like head, it may need no more. Its exit status tells.
            listening = false;
          } finally {
            events.add(new Written());
          }
        });
    for (Event event = events.take(); !(event instanceof Written); event = events.take()) {
      handle(event);
    }
    if (!listening && !child.isAlive()) {
      checkStatus();
    }
  }

  private void handle(Event event) {
    if (event instanceof Rows rows) {
      room.release();
      sink.accept(
          program.arrow()
              ? rows.batch
              : new Batch(
                  IntStream.range(0, rows.batch.width())
                      .mapToObj(i -> casts.cast(rows.batch.column(i), program.outputs().get(i)))
                      .toArray(Values[]::new)));
    } else if (event instanceof Ended end) {
      ended = true;
      if (end.fault != null) {
        // A program that died in the middle of a row is better known by how it died.
        if (child.endsWithin(100)) {
          checkStatus();
        }
        throw new FunctionException(
            name()
                + ": "
                + (end.fault instanceof OutOfMemoryError
                    ? "its output does not fit in memory"
                    : end.fault.getMessage()),
            end.fault);
      }
    }
  }

  private void checkStatus() {
    Optional<String> failure = child.failure();
    casts.stop().check();
    if (failure.isPresent()) {
      throw new FunctionException(name() + " " + failure.get());
    }
  }

  private String name() {
    return Path.of(program.command().get(0)).getFileName().toString();
  }

  @Override
  public void close() {
    forgetStop.run();
    reading.cancel(true);
    child.close();
  }
}
