package dev.furrow.engine.duckdb;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** What DuckDB's profiler saw of a connection's last query. */
public record Scans(List<Scan> scans, long rowsOut, double seconds) {
  /** A scan of a table or a file. {@code rowsIn} counts the rows in blocks that it did not skip. */
  public record Scan(String source, long rowsIn, long rowsOut, long bytes, double seconds) {}

  public static void record(Link link) {
    link.execute("SET enable_profiling = 'no_output'");
  }

  public static Scans ofLastQuery(Link link) {
    Json profile = link.lastProfile();
    List<Scan> scans = new ArrayList<>();
    long rowsOut = 0;
    for (Json root : profile.get("operator").elements()) {
      collect(root, scans);
      Json top = root;
      while (Set.of("RESULT_COLLECTOR", "EXECUTE").contains(top.get("type").text())
          && !top.get("children").elements().isEmpty()) {
        top = top.get("children").elements().get(0);
      }
      rowsOut = (long) top.get("intermediate_rows").number();
    }
    return new Scans(scans, rowsOut, profile.get("query").get("total_time").number());
  }

  private static void collect(Json node, List<Scan> scans) {
    Json details = node.get("extra_info");
    String source = (details.get("Table").text() + details.get("Function").text()).strip();
    if (node.get("type").text().equals("TABLE_SCAN") && !source.startsWith("ARROW_SCAN")) {
      long rowsOut = (long) node.get("intermediate_rows").number();
      String columns = String.join(", ", details.get("Projections").texts());
      String files = String.join(", ", details.get("Filename(s)").texts());
      scans.add(
          new Scan(
              (files.isEmpty() ? source : files) + (columns.isEmpty() ? "" : " (" + columns + ")"),
              Math.max(rowsOut, (long) node.get("rows_scanned").number()),
              rowsOut,
              (long) node.get("intermediate_size_bytes").number(),
              node.get("timing").number()));
    }
    node.get("children").elements().forEach(child -> collect(child, scans));
  }
}
