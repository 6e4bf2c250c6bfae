package dev.furrow.engine.exchange;

import dev.furrow.engine.data.BatchSource;

/** Rows that wait between stages. Once written, any thread may read them any number of times. */
public interface Storage extends AutoCloseable {
  BatchSource read(Partition partition);

  long rowsIn(Partition partition);

  @Override
  void close();
}
