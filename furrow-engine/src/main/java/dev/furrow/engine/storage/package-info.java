/** Laid-out tables on disk: Iceberg's metadata, Parquet files, indexes and checksums. Internal. */
@NullMarked
package dev.furrow.engine.storage;

import org.jspecify.annotations.NullMarked;
