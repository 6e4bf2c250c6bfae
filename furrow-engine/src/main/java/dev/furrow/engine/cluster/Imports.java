package dev.furrow.engine.cluster;

import dev.furrow.data.Batch;
import dev.furrow.data.BatchSource;
import dev.furrow.engine.error.Resources;
import dev.furrow.engine.exchange.HashExchange;
import dev.furrow.engine.exchange.Partition;
import dev.furrow.engine.exchange.Parts;
import dev.furrow.engine.exchange.Storage;
import dev.furrow.engine.exchange.Workspace;
import dev.furrow.engine.plan.Operator;
import dev.furrow.engine.plan.Pipelines;
import dev.furrow.engine.plan.SortKey;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns one task's supplies into the kept rows that its stage reads. */
final class Imports {
  /** Ends a task whose shuffle has been computed again, with other rows. */
  static final class Stale extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final StageCodec.Stage stage;
  private final Host host;
  private final Workspace workspace;
  private final Resources resources;

  /** A sort is fastest on partitions that fit a cache, which are far smaller than a task's. */
  private final boolean scatters;

  Imports(StageCodec.Stage stage, Host host, Workspace workspace, Resources resources) {
    this.stage = stage;
    this.host = host;
    this.workspace = workspace;
    this.resources = resources;
    Operator pipeline = Pipelines.of(stage.root());
    this.scatters =
        Pipelines.inTask(pipeline).anyMatch(Operator.Sort.class::isInstance)
            && !Pipelines.keepsPartitions(stage.root())
            && Pipelines.splitLeaves(pipeline).stream()
                .allMatch(leaf -> stage.keys().containsKey(leaf.id()));
  }

  Storage of(Operator leaf, Portion.@Nullable Supply supply) {
    if (supply instanceof Portion.Whole whole) {
      Parts parts = resources.add(new Parts(leaf.types(), workspace));
      copy(leaf, whole.rows().blocks().iterator(), batch -> parts.add(Partition.ALL, batch));
      return parts;
    }
    Portion.Lots given =
        supply == null ? new Portion.Lots(List.of(), -1, 0, 0) : (Portion.Lots) supply;
    List<SortKey> keys = stage.keys().get(leaf.id());
    if (scatters && keys != null) {
      return scattered(leaf, keys, given);
    }
    if (given.firstTap() < 0 && given.take() == Lot.rows(given.lots())) {
      return resources.add(new LotRows(given.lots(), workspace.allocator()));
    }
    Parts parts = resources.add(new Parts(leaf.types(), workspace));
    long[] position = {-given.skip()};
    var some = new Batch(leaf.types());
    for (int i = 0; i < given.lots().size(); i++) {
      Partition partition = given.lots().get(i).partition();
      copy(
          leaf,
          blocks(given, i),
          batch -> {
            int from = (int) Math.max(0, Math.min(batch.size(), -position[0]));
            int to = (int) Math.max(from, Math.min(batch.size(), given.take() - position[0]));
            position[0] += batch.size();
            some.clear();
            some.addRange(batch, from, to);
            parts.add(partition, some);
          });
    }
    return parts;
  }

  private Storage scattered(Operator leaf, List<SortKey> keys, Portion.Lots given) {
    HashExchange exchange = resources.add(new HashExchange(leaf.types(), keys, workspace));
    HashExchange.Writer writer = exchange.newWriter();
    var run = new Batch(leaf.types());
    for (int i = 0; i < given.lots().size(); i++) {
      for (BatchSource rows = Blocks.decode(blocks(given, i), workspace.allocator());
          rows.readInto(run); ) {
        workspace.stop().check();
        if (writer.wants(run)) {
          writer.add(run);
          run.clear();
        }
      }
    }
    writer.add(run);
    writer.finish();
    return exchange;
  }

  private void copy(Operator leaf, Iterator<byte[]> blocks, Consumer<Batch> sink) {
    BatchSource rows = Blocks.decode(blocks, workspace.allocator());
    for (var batch = new Batch(leaf.types()); rows.readInto(batch); batch.clear()) {
      workspace.stop().check();
      sink.accept(batch);
    }
  }

  private Iterator<byte[]> blocks(Portion.Lots given, int index) {
    Lot lot = given.lots().get(index);
    if (given.firstTap() < 0) {
      return lot.blocks(resources);
    }
    Iterator<byte[]> tapped = host.tap(given.firstTap() + index);
    return lot.segments().isEmpty() ? checked(tapped, lot.digest()) : tapped;
  }

  /**
   * A lost task of a shuffle runs again, and one that is not deterministic then deals out other
   * rows.
   */
  private static Iterator<byte[]> checked(Iterator<byte[]> blocks, long digest) {
    return new Iterator<>() {
      private long sum;

      @Override
      public boolean hasNext() {
        boolean more = blocks.hasNext();
        if (!more && sum != digest) {
          throw new Stale();
        }
        return more;
      }

      @Override
      public byte[] next() {
        byte[] block = blocks.next();
        sum += Blocks.checksum(block);
        return block;
      }
    };
  }
}
