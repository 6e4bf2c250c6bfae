package dev.furrow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.furrow.api.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** What a suite works with. Each has engines of its own, so no table or setting outlives it. */
record Bench(Flags flags, FurrowRunner furrow, DuckDbPeer duckDb, Table table) {
  long rows() {
    return flags.rows;
  }

  int threads() {
    return flags.threads;
  }

  Path data() {
    return flags.data;
  }

  Effort effort() {
    return new Effort(flags.runs, flags.seconds);
  }

  Race race(String work, String sql) {
    return race(Entrant.thorough(work, furrow.asked(sql)));
  }

  Race race(Entrant own) {
    return new Race(effort(), table, own);
  }

  /** The bare scan of these queries' columns. */
  Runner floor(String... queries) throws SQLException, IOException {
    return Floor.of(duckDb, List.of(queries));
  }

  Path clicks(Clicks keys, long count) throws SQLException, IOException {
    return keys.file(duckDb, count, data());
  }

  Path uniformClicks() throws SQLException, IOException {
    return clicks(Clicks.UNIFORM, rows());
  }

  /** Whether a peer is asked for and installed. Says so if only the first holds. */
  boolean has(Peer peer) {
    if (!flags.peers.contains(peer)) {
      return false;
    }
    boolean installed = peer.isInstalled();
    if (!installed) {
      System.err.println(peer + " is not installed, so its rows are left out");
    }
    return installed;
  }

  /** Starts one of the benchmark's Python scripts when it is first asked something. */
  LineProcess python(String script) throws IOException {
    return Python.process(Python.unpack(script, data()), threads());
  }

  static String literal(Path file) {
    return Sql.string(file.toString());
  }

  /** The text of a file from the examples folder. */
  static String example(String name) throws IOException {
    try (InputStream file = requireNonNull(Bench.class.getResourceAsStream("/" + name))) {
      return new String(file.readAllBytes(), UTF_8);
    }
  }
}
