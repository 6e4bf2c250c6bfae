/** Spark as the engine's cluster, and Hadoop's file systems as its shared files. Internal. */
@NullMarked
package dev.furrow.spark;

import org.jspecify.annotations.NullMarked;
