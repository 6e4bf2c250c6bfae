package dev.furrow.bench;

/**
 * How often a race runs its entrants.
 *
 * @param runs the timed runs of Furrow and of a quick rival, at least
 * @param seconds how long a race goes on at least, since quick queries vary more. Warm-ups take
 *     shares of it, and with 0 there are none
 */
record Effort(int runs, int seconds) {
  static final int USUAL_RUNS = 5;

  private static final double QUICK_SECONDS = 2;
  private static final double SLOW_SECONDS = 10;

  static boolean isQuick(double secondsOfARun) {
    return secondsOfARun < QUICK_SECONDS;
  }

  /** Usually 5, 3 or 1, and in proportion if more or fewer are asked for. */
  int runsOfLength(double secondsOfARun) {
    int usual = isQuick(secondsOfARun) ? USUAL_RUNS : secondsOfARun <= SLOW_SECONDS ? 3 : 1;
    return (int) Math.ceil((double) runs * usual / USUAL_RUNS);
  }

  boolean warmsUp() {
    return seconds > 0;
  }
}
