package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static dev.furrow.bench.Table.count;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The same Python function under Furrow, pandas and PySpark, from the same file. */
record PythonSuite(Bench bench) {
  private static final String SCRIPT = "visit_counts.py";
  private static final String VISITS =
      "SELECT count(*), sum(n), sum(n * (user_id %% 7)) FROM visits(ON %s PARTITION BY user_id ORDER BY ts STYLE('%s'))";

  /** For the cases that would take minutes. */
  private static final int SHRINKING = 10;

  enum Style {
    ARROW("NumPy in each group, given Arrow"),
    NUMPY("NumPy in each group, given a DataFrame"),
    PANDAS("Series methods in each group"),
    MANY("many groups at once");

    private final String description;

    Style(String description) {
      this.description = description;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  void largeGroups() throws SQLException, IOException {
    if (!install()) {
      return;
    }
    againstPandas(bench.flags().styles, Clicks.UNIFORM, bench.rows());
    if (bench.flags().styles.contains(Style.NUMPY) && bench.has(Peer.PYSPARK)) {
      long rows = Math.max(1, bench.rows() / SHRINKING);
      try (LineProcess python = bench.python(SCRIPT)) {
        Runner spark = python.asked("pyspark numpy " + bench.clicks(Clicks.UNIFORM, rows));
        // Starts its JVM and warms it up.
        spark.run();
        race(Style.NUMPY, Clicks.UNIFORM, rows).against("PySpark, `applyInPandas`", spark).run();
      }
    }
  }

  void tinyGroups() throws SQLException, IOException {
    if (!install()) {
      return;
    }
    long rows = Math.max(2, bench.rows() / SHRINKING);
    againstPandas(chosen(Style.ARROW, Style.NUMPY), Clicks.PAIRS, Math.max(2, rows / SHRINKING));
    againstPandas(chosen(Style.MANY), Clicks.PAIRS, rows);
  }

  private List<Style> chosen(Style... styles) {
    return Stream.of(styles).filter(bench.flags().styles::contains).toList();
  }

  private boolean install() throws IOException {
    if (!Peer.PANDAS.isInstalled()) {
      System.err.println("pandas is not installed, so the Python function's rows are left out");
      return false;
    }
    bench.furrow().run("INSTALL FILE " + literal(Python.unpack(SCRIPT, bench.data())));
    return true;
  }

  private void againstPandas(List<Style> styles, Clicks keys, long rows)
      throws SQLException, IOException {
    Path file = bench.clicks(keys, rows);
    Map<Style, Entrant> rivals = new EnumMap<>(Style.class);
    try (LineProcess python = bench.python(SCRIPT)) {
      for (Style style : styles) {
        Race race = race(style, keys, rows);
        if (bench.has(Peer.PANDAS)) {
          python.ready();
          // pandas has only DataFrames to give, so one timing serves both NumPy styles.
          race.against(
              rivals.computeIfAbsent(
                  style == Style.ARROW ? Style.NUMPY : style,
                  same -> Entrant.byLength("pandas", python.asked("pandas " + same + " " + file))));
        }
        race.run();
      }
    }
  }

  private Race race(Style style, Clicks keys, long rows) throws SQLException, IOException {
    String file = literal(bench.clicks(keys, rows));
    long size = keys == Clicks.PAIRS ? 2 : 1000;
    return bench
        .race(
            "Python on %s groups of %s: %s"
                .formatted(count(rows / size), count(size), style.description),
            VISITS.formatted(file, style))
        .floor(bench.floor("SELECT user_id, ts FROM " + file));
  }
}
