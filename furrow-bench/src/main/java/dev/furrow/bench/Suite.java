package dev.furrow.bench;

import java.io.IOException;
import java.sql.SQLException;
import java.util.Locale;

/** The parts of the benchmark, in the order of the table. */
enum Suite {
  CLICKS,
  LAYOUT,
  SCALING,
  COLD,
  CSV,
  RUNNERS,
  PYTHON,
  TINY,
  WEB,
  STUDY,
  OVERHEADS,
  LIBRARY,
  PATTERNS,
  SPATIAL,
  GROWTH,
  CLUSTER,
  TPCH,
  FAULTS,
  WIDTHS;

  void run(Bench bench) throws SQLException, IOException {
    switch (this) {
      case CLICKS -> new ClicksSuite(bench).run();
      case LAYOUT -> new LayoutSuite(bench).clicks();
      case SCALING -> new ScalingSuite(bench).run();
      case COLD -> new ColdSuite(bench).run();
      case CSV -> new CsvSuite(bench).run();
      case RUNNERS -> new RunnersSuite(bench).run();
      case PYTHON -> new PythonSuite(bench).largeGroups();
      case TINY -> new PythonSuite(bench).tinyGroups();
      case WEB -> new LayoutSuite(bench).web();
      case STUDY -> new OptimizerSuite(bench).caseStudy();
      case OVERHEADS -> new OptimizerSuite(bench).overheads();
      case LIBRARY -> new LibrarySuite(bench).run();
      case PATTERNS -> new PatternsSuite(bench).run();
      case SPATIAL -> new SpatialSuite(bench).againstPeers();
      case GROWTH -> new SpatialSuite(bench).growth();
      case CLUSTER -> new ClusterSuite(bench).run();
      case TPCH -> new TpchSuite(bench).run();
      case FAULTS -> new ClusterCosts(bench).faults();
      case WIDTHS -> new ClusterCosts(bench).widths();
    }
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
