package dev.furrow.bench;

import static dev.furrow.bench.Bench.literal;
import static dev.furrow.bench.Table.count;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/**
 * The joins of roads and of trips. Each rival has its rows in memory beforehand, and builds its
 * index in the time.
 */
record SpatialSuite(Bench bench) {
  private static final double ROADS_FOR_A_CLICK = 0.035;
  private static final long ROADS_FOR_A_VEHICLE = 140;
  private static final int GROWTH = 10;

  private static final String PAIRS =
      "SELECT count(*), sum(a.id * 100 + b.id) FROM %1$s a JOIN %1$s b ON a.id < b.id AND %2$s";
  private static final String CROSSING = "st_intersects(a.shape, b.shape)";
  private static final String CLOSE = "st_cpawithin(a.shape, b.shape, 10)";

  /** The plan that Furrow makes, written by hand. */
  private static final String BY_SEGMENTS =
"""
CREATE UNLOGGED TABLE segments AS SELECT id, (st_dumpsegments(shape)).geom AS shape FROM race;
CREATE INDEX ON segments USING gist (shape gist_geometry_ops_nd); ANALYZE segments;
SELECT count(*), sum(one * 100 + other) FROM (SELECT DISTINCT a.id AS one, b.id AS other FROM segments a JOIN segments b
  ON b.shape &&& st_expand(a.shape, 10, 10, 0, 0) AND a.id < b.id AND st_cpawithin(a.shape, b.shape, 10)) pairs;
DROP TABLE segments""";

  private static final String TRIPS =
      "CREATE TABLE %s AS SELECT trip_id AS id, trip AS shape FROM make_trajectories(ON %s PARTITION BY trip_id X('x') Y('y') TIMECOLUMN('ts'));";
  private static final String FROM_ONE_START =
      "(SELECT trip_id, x, y, TIMESTAMP '2020-06-01' + (ts - min(ts) OVER (PARTITION BY trip_id)) AS ts FROM %s)";

  void againstPeers() throws SQLException, IOException {
    long roads = generate();
    Path positions = bench.flags().positions;
    String source = positions == null ? "road_positions(100)" : literal(positions);
    bench.furrow().run(TRIPS.formatted("race", FROM_ONE_START.formatted(source)));
    Race ofRoads = race("The self-join of " + count(roads) + " roads", "roads", CROSSING);
    String trips = bench.furrow().value("SELECT count(*) FROM race");
    Race ofTrips = race("Pairs within 10 m among " + trips + " trips", "race", CLOSE);
    try (LineProcess python = bench.python("spatial_peers.py");
        PostGis postGis = bench.has(Peer.POSTGIS) ? new PostGis(bench.threads()) : null) {
      if (postGis != null) {
        addPostGis(postGis, ofRoads, ofTrips);
      }
      addPython(python, ofRoads);
      ofRoads.run();
      ofTrips.run();
    }
  }

  private void addPostGis(PostGis postGis, Race ofRoads, Race ofTrips) {
    postGis.load(bench.furrow(), "roads");
    postGis.load(bench.furrow(), "race");
    ofRoads.against(
        "PostGIS",
        postGis.asked(
            "CREATE INDEX by_box ON roads USING gist (shape); %s; DROP INDEX by_box"
                .formatted(PAIRS.formatted("roads", CROSSING))));
    ofTrips.againstFastest(
        List.of(
            Entrant.byLength(
                "PostGIS, the same SQL", postGis.asked(PAIRS.formatted("race", CLOSE))),
            Entrant.byLength("PostGIS, cut into indexed segments", postGis.asked(BY_SEGMENTS))));
  }

  private void addPython(LineProcess python, Race ofRoads) throws IOException {
    Path file = bench.data().resolve("roads.parquet");
    bench.furrow().run("COPY roads TO " + literal(file));
    if (bench.has(Peer.SHAPELY)) {
      ofRoads.againstFastest(
          List.of(
              Entrant.byLength(
                  "Shapely, STRtree with a predicate", python.warmed("shapely predicate " + file)),
              Entrant.byLength(
                  "Shapely, comparing ids before the test",
                  python.asked("shapely filtered " + file))));
    }
    if (bench.has(Peer.SEDONADB)) {
      ofRoads.against("SedonaDB", python.warmed("sedonadb sql " + file));
    }
  }

  private Race race(String work, String table, String condition) throws SQLException, IOException {
    return bench
        .race(work, PAIRS.formatted(table, condition))
        .floor(Floor.of(bench.furrow(), List.of("FROM " + table)));
  }

  private long generate() throws IOException {
    long roads = Math.max(1000, Math.round((double) bench.rows() * ROADS_FOR_A_CLICK));
    bench.furrow().run(Bench.example("spatial/generators.sql"));
    bench.furrow().run("CREATE TABLE roads AS FROM road_network(%s)".formatted(roads));
    return roads;
  }

  /** Both joins with ten times the data at the same density. The ratio is the growth. */
  void growth() throws SQLException, IOException {
    long roads = generate();
    long vehicles = roads / ROADS_FOR_A_VEHICLE;
    bench
        .furrow()
        .run(
            "CREATE TABLE more_roads AS FROM road_network(%s);".formatted(GROWTH * roads)
                + TRIPS.formatted("trips", "road_positions(" + vehicles + ")")
                + TRIPS.formatted("more_trips", "road_positions(" + GROWTH * vehicles + ")"));
    grow("roads", roads, CROSSING);
    grow("trips", 2 * vehicles, CLOSE);
  }

  private void grow(String table, long rows, String condition) throws SQLException, IOException {
    Runner larger = bench.furrow().asked(PAIRS.formatted("more_" + table, condition));
    race("Growth of the self-join from " + count(rows) + " " + table, table, condition)
        .against(
            Entrant.byLength("Furrow, " + count(GROWTH * rows) + " " + table, larger)
                .withOwnAnswer())
        .run();
  }
}
