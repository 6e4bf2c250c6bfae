package dev.furrow.engine.task;

import static java.util.Objects.requireNonNull;

import dev.furrow.engine.data.Batch;
import dev.furrow.engine.data.BatchSource;
import dev.furrow.engine.duckdb.Link;
import dev.furrow.engine.duckdb.Streams;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.Spool;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Spread;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a query on each share. */
final class SqlStep extends Step {
  private final Operator.PartQuery query;
  private final Steps steps;
  private final Meters.Meter meter;
  private final Batch batch;

  /** By view. Those that are missing are broadcast. */
  private final Map<String, Step> split = new HashMap<>();

  SqlStep(Operator.PartQuery query, Steps steps) {
    super(query, steps);
    this.query = query;
    this.steps = steps;
    this.meter = steps.meter(query);
    this.batch = new Batch(query.types());
    query.feeds().stream()
        .filter(feed -> feed.rows().delivers().spread() != Spread.EVERYWHERE)
        .forEach(feed -> split.put(feed.view(), steps.of(feed.rows())));
  }

  @Override
  void push(Share share, Consumer<Batch> sink) {
    Map<String, Lookahead> inputs = new HashMap<>();
    split.forEach((view, step) -> inputs.put(view, new Lookahead(step.batches(share))));
    if (inputs.values().stream().allMatch(Lookahead::isEmpty)) {
      return;
    }
    TaskContext context = steps.context;
    try (var resources = new Resources()) {
      Link link = context.links().borrow(resources);
      Streams streams = resources.add(new Streams(link, false));
      for (Operator.Feed feed : query.feeds()) {
        streams.addBatches(
            feed.view(),
            feed.rows().types(),
            (split.containsKey(feed.view())
                    ? requireNonNull(inputs.get(feed.view()))
                    : steps.whole(feed.rows()))
                ::next);
      }
      resources.add(link.interruptOn(context.stop()));
      meter.executed();
      BatchSource rows =
          resources.add(meter.timed(() -> link.run(query.sql()))).batches(query.types());
      for (batch.clear(); meter.timed(() -> rows.readInto(batch)); batch.clear()) {
        meter.out(batch.size(), batch.bytes());
        sink.accept(batch);
      }
    }
  }

  private static final class Lookahead implements Spool.Reader {
    private final Spool.Reader batches;
    private @Nullable Batch first;

    Lookahead(Spool.Reader batches) {
      this.batches = batches;
      this.first = batches.next();
    }

    boolean isEmpty() {
      return first == null;
    }

    @Override
    public @Nullable Batch next() {
      Batch batch = first != null ? first : batches.next();
      first = null;
      return batch;
    }
  }
}
