package dev.furrow.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.data.ArrowParts;
import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Outcome;
import dev.furrow.engine.duckdb.Scans;
import dev.furrow.engine.duckdb.Streams;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.schedule.TaskGroup.Stops;
import dev.furrow.engine.task.Meters;
import java.util.List;
import org.apache.arrow.memory.BufferAllocator;
import org.jspecify.annotations.Nullable;

/** A query in DuckDB, with the functions that stream into it. Each starts when it is scanned. */
final class RunningQuery implements AutoCloseable {
  private final Operator.Query query;
  private final LocalJob job;
  private final Stops stops;
  private final Resources resources = new Resources();
  private final Meters.Meter meter;
  private final Outcome outcome;

  RunningQuery(Operator.Query query, LocalJob job, Stops stops) {
    this.query = query;
    this.job = job;
    this.stops = stops;
    this.meter = resources.add(job.context().meters().open(query));
    try {
      this.outcome = start();
    } catch (RuntimeException | Error e) {
      FurrowException reason = fail(e);
      try (resources) {
        stops.stage().request(reason);
        throw reason;
      }
    }
  }

  static FurrowException notWanted() {
    return FurrowException.of("the rows are no longer wanted");
  }

  private Outcome start() {
    Link link =
        query.inSession() ? job.home().link() : resources.add(job.context().settings().connect());
    if (query.inSession()) {
      job.home().views().use(query.text().views());
      resources.add(link.searchFirst(query.text().schema()));
    }
    resources.add(Scans.record(link));
    Streams streams = resources.add(new Streams(link));
    for (Operator.Feed feed : query.sources().feeds()) {
      streams.add(feed.view(), feed.rows().types(), messages(feed.rows()));
    }
    // An interrupt aborts a transaction, so only a failed statement may interrupt the session.
    resources.add(link.interruptOn(query.inSession() ? stops.statement() : stops.stage()));
    meter.executed();
    Outcome started = meter.timed(() -> link.run(query.text().sql()));
    resources.onClose(() -> job.context().meters().scanned(query, Scans.ofLastQuery(link)));
    return resources.add(started);
  }

  private Streams.Messages messages(Operator rows) {
    BufferAllocator allocator = job.context().workspace().allocator();
    if (rows instanceof Operator.Exchange buffer) {
      Spool.Reader batches = job.spooled(buffer).reader();
      return () -> {
        try {
          Batch batch = batches.next();
          return batch == null ? null : ArrowParts.message(batch, allocator);
        } catch (RuntimeException | Error e) {
          throw fail(e);
        }
      };
    }
    Stops own = stops.inner();
    Handoff handoff = resources.add(new Handoff(own, job.threadCount()));
    RunningFunction function =
        resources.add(
            new RunningFunction(
                (Operator.Run) rows,
                job,
                own,
                batch -> handoff.put(ArrowParts.message(batch, allocator))));
    return () -> {
      function.start(handoff::end);
      return handoff.take();
    };
  }

  /** Threads may share it. */
  BatchSource batches() {
    BatchSource source = outcome.batches(query.types());
    return target -> {
      try (var own = job.context().meters().open(query)) {
        int rows = target.size();
        long bytes = target.bytes();
        boolean more = own.timed(() -> source.readInto(target));
        own.out(target.size() - rows, target.bytes() - bytes);
        return more;
      } catch (RuntimeException e) {
        throw fail(e);
      }
    };
  }

  long changedRows() {
    long count = Long.parseLong(requireNonNull(outcome.nextRows().get(0).get(0)));
    meter.out(count, 0);
    return count;
  }

  /** Closing the rows closes the job's resources, this query among them. */
  Rows rows(Resources ofJob) {
    return new OutcomeRows(outcome, ofJob) {
      @Override
      public List<List<@Nullable String>> next() {
        try {
          var rows = meter.timed(outcome::nextRows);
          meter.out(rows.size(), 0);
          return rows;
        } catch (RuntimeException e) {
          throw fail(e);
        }
      }
    };
  }

  /**
   * Records the cause before anything is closed, since closing ends streams as if all were well.
   */
  private FurrowException fail(Throwable thrown) {
    if (!stops.stage().requested()) {
      stops.statement().request(FurrowException.from(thrown));
    }
    return stops.statement().explain(thrown);
  }

  @Override
  public void close() {
    // DuckDB waits for its threads, which may be waiting for a function.
    stops.stage().request(notWanted());
    resources.close();
  }
}
