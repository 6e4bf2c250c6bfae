package dev.furrow.bench;

import java.util.Locale;

/** The rivals that must be installed apart. All but PostGIS are Python modules of these names. */
enum Peer {
  POLARS,
  PANDAS,
  PYSPARK,
  SCIPY,
  SKLEARN,
  POSTGIS,
  SHAPELY,
  SEDONADB;

  boolean isInstalled() {
    return this == POSTGIS ? PostGis.isInstalled() : Python.has(toString());
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
