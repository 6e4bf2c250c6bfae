package dev.furrow.engine.duckdb;

import dev.furrow.data.Json;
import dev.furrow.engine.error.Resources;
import java.util.ArrayList;
import java.util.List;

/** What DuckDB's profiler saw of a connection's last query. */
public record Scans(List<Scan> scans) {
  /** A scan of a table or a file. {@code rowsIn} counts the rows in blocks that it did not skip. */
  public record Scan(String source, long rowsIn, long rowsOut, long bytes, double seconds) {}

  /**
   * Turns the profiler on until the result is closed, unless the configuration is locked. It would
   * slow plain statements by 2 to 6%.
   */
  public static Resources record(Link link) {
    var end = new Resources();
    String isOffAndMayChange =
        "SELECT coalesce(current_setting('enable_profiling'), '') = '' AND NOT current_setting('lock_configuration')";
    if (link.value(isOffAndMayChange).equals("true")) {
      link.execute("SET enable_profiling = 'no_output'");
      end.onClose(() -> link.tidy("RESET enable_profiling"));
    }
    return end;
  }

  public static Scans ofLastQuery(Link link) {
    List<Scan> scans = new ArrayList<>();
    link.lastProfile().get("operator").elements().forEach(root -> collect(root, scans));
    return new Scans(scans);
  }

  private static void collect(Json node, List<Scan> scans) {
    Json details = node.get("extra_info");
    String source = (details.get("Table").text() + details.get("Function").text()).strip();
    if (node.get("type").text().equals("TABLE_SCAN")
        && !source.startsWith("ARROW_SCAN")
        && !source.startsWith("FURROW_")) {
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
