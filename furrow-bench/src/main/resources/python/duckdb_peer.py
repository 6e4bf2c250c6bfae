"""DuckDB with no JVM. Each line in is a query of one row."""

import sys

import duckdb

if __name__ == "__main__":
    database = duckdb.connect(config={"threads": sys.argv[1]})
    # It would be drawn among the answers.
    database.execute("SET enable_progress_bar = false")
    for line in sys.stdin:
        print(*database.execute(line).fetchall()[0], flush=True)
