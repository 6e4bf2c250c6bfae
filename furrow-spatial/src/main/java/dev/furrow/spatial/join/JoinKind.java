package dev.furrow.spatial.join;

/** Of a join. */
enum JoinKind {
  INNER,
  LEFT,
  FULL,
  SEMI,
  ANTI;

  boolean givesPairs() {
    return this != SEMI && this != ANTI;
  }
}
