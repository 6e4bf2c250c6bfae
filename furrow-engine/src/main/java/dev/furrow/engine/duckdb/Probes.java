package dev.furrow.engine.duckdb;

import static java.util.Objects.requireNonNull;

import dev.furrow.api.Field;
import dev.furrow.api.Sql;
import dev.furrow.api.SqlType;
import dev.furrow.engine.error.FurrowException;
import dev.furrow.engine.parse.SqlText;
import java.sql.SQLException;
import java.util.BitSet;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDataChunkWriter;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBTableFunction;
import org.duckdb.DuckDBTableFunctionBindInfo;
import org.duckdb.DuckDBTableFunctionCallInfo;
import org.duckdb.DuckDBTableFunctionInitInfo;

/**
 * Stand-in tables. DuckDB plans a statement over them, and its plan tells which of their columns it
 * reads and how often. So Furrow prunes columns through any SQL without parsing it.
 */
public final class Probes {
  private static final Pattern COLUMN = Pattern.compile("p(\\d+)_(\\d+)");

  /** What statements read of one table. */
  public static final class Use {
    private final BitSet columns = new BitSet();
    private int scans;

    public List<Integer> columns() {
      return columns.stream().boxed().toList();
    }

    public int scans() {
      return scans;
    }

    /** For a statement that cannot be asked. */
    public void everything(int width) {
      columns.set(0, width);
      scans += 2;
    }
  }

  private Probes() {}

  static void register(DuckDBConnection connection) throws SQLException {
    try (var builder = DuckDBFunctions.tableFunction()) {
      builder
          .withName("furrow_probe")
          .withParameters(Integer.class, Integer.class)
          .withProjectionPushdown()
          .withFunction(new Probe())
          .register(connection);
    }
  }

  /** A query with these columns, of whose values the optimizer can assume nothing. */
  public static String table(int id, List<Field> fields) {
    var select =
        new StringJoiner(", ", "SELECT ", " FROM furrow_probe(" + id + ", " + fields.size() + ")");
    for (int i = 0; i < fields.size(); i++) {
      SqlType type = fields.get(i).type();
      String column = "p" + id + "_" + (i + 1);
      // Text can be cast to all but a union.
      boolean union = Types.holds(type, part -> part.kind() == SqlType.Kind.UNION);
      select.add(
          Wire.typed(union ? column + "::VARIANT" : column, type)
              + " AS "
              + Sql.identifier(fields.get(i).name()));
    }
    return select.toString();
  }

  /** Adds what a statement reads of each probe in it. */
  public static void measure(Link link, SqlText statement, IntFunction<Use> uses) {
    for (var row : link.rows(SqlText.of("EXPLAIN (FORMAT JSON) ", statement))) {
      if ("physical_plan".equals(row.get(0))) {
        Json.parse(requireNonNull(row.get(1))).elements().forEach(root -> visit(root, false, uses));
        return;
      }
    }
    throw FurrowException.of("calls need the setting explain_output = physical_only or all");
  }

  private static void visit(Json node, boolean repeated, IntFunction<Use> uses) {
    String name = node.get("name").text();
    if (name.strip().equals("FURROW_PROBE")) {
      Use scanned = null;
      for (String projection : node.get("extra_info").get("Projections").texts()) {
        for (Matcher column = COLUMN.matcher(projection); column.find(); ) {
          scanned = uses.apply(Integer.parseInt(column.group(1)));
          int position = Integer.parseInt(column.group(2));
          if (position > 0) {
            scanned.columns.set(position - 1);
          }
        }
      }
      requireNonNull(scanned, "a probe's plan names no column").scans += repeated ? 2 : 1;
    }
    for (Json child : node.get("children").elements()) {
      visit(child, repeated || name.startsWith("REC_"), uses);
    }
  }

  /** Column 0 is a spare, which DuckDB reads when it needs only the count of rows. */
  private static final class Probe implements DuckDBTableFunction<Boolean, Boolean, Boolean> {
    @Override
    public Boolean bind(DuckDBTableFunctionBindInfo call) {
      int id = call.getParameter(0).getInt();
      for (int column = 0; column <= call.getParameter(1).getInt(); column++) {
        call.addResultColumn("p" + id + "_" + column, String.class);
      }
      return true;
    }

    @Override
    public Boolean init(DuckDBTableFunctionInitInfo call) {
      return true;
    }

    @Override
    public long apply(DuckDBTableFunctionCallInfo call, DuckDBDataChunkWriter output) {
      throw new IllegalStateException(Errors.PROBE_WAS_READ);
    }
  }
}
