package dev.furrow.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Locale;

/**
 * Shuffled clicks: user_id, page_id, category_id and ts. The same size always gives the same rows,
 * and no two clicks of a user share a time, so every query has one right answer.
 */
enum Clicks {
  /** 1,000 clicks for each user. */
  UNIFORM("n // 1000"),
  /** The same, with names for keys. */
  TEXT("'user-' || lpad((hash(n // 1000) % 1000000007)::VARCHAR, 10, '0')"),
  /** As many users, where the share of user k goes with 1/k. */
  ZIPF("floor(pow(greatest(2, $rows // 1000), (n + 0.5) / $rows))::BIGINT"),
  /** Two clicks for each user. */
  PAIRS("n // 2");

  private final String user;

  Clicks(String user) {
    this.user = user;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Writes the file unless the folder has it already. */
  Path file(DuckDbPeer duckDb, long rows, Path folder) throws SQLException, IOException {
    // A click in every 20 minutes, at a random second: about one gap in eight ends a session.
    String sql =
        """
        SELECT $user AS user_id,
          (hash(n, 'page') % 100000)::INTEGER AS page_id,
          (hash(n, 'category') % 50)::INTEGER AS category_id,
          TIMESTAMP '2024-01-01' + to_seconds(n % $period * 1200 + (hash(n, 'time') % 1200)::BIGINT) AS ts
        FROM range($rows) numbers(n)
        ORDER BY hash(n, 'shuffle')""";
    return duckDb.fileOf(
        sql.replace("$user", user)
            .replace("$period", this == ZIPF ? "$rows" : "1000")
            .replace("$rows", String.valueOf(rows)),
        folder.resolve("clicks-%s-%s.parquet".formatted(this, rows)));
  }
}
