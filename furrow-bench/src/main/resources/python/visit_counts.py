"""Counts each user's visits: as a function of Furrow's, and, as a program, for its rivals."""

import functools
import os
import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd

import furrow

GAP = np.timedelta64(1800, "s")


def with_numpy(clicks: Any) -> int:
    return 1 + int(np.count_nonzero(np.diff(clicks["ts"].to_numpy()) > GAP))


def with_series(clicks: pd.DataFrame) -> int:
    return 1 + int((clicks["ts"].diff().dt.total_seconds() > 1800).sum())


def all_at_once(clicks: pd.DataFrame, starts: Any) -> Any:
    times = clicks["ts"].to_numpy()
    begins = np.diff(times, prepend=times[:1]) > GAP
    begins[starts] = True
    return np.add.reduceat(begins.astype(np.int64), starts)


IN_EACH_GROUP = {"arrow": with_numpy, "numpy": with_numpy, "pandas": with_series}


@furrow.function(clauses={"STYLE": "arrow, numpy, pandas or many"})
def visits(contract: furrow.Contract) -> furrow.Execution:
    contract.input.read("ts")
    contract.output.add_keys(contract.input)
    contract.output.add("n", "BIGINT")
    style = contract.clause("STYLE").value.as_str()
    if style == "many":
        return furrow.many_groups(lambda all: {"n": all_at_once(all.pandas(), all.offsets()[:-1])})
    count = IN_EACH_GROUP[style]
    if style == "arrow":
        return furrow.per_group(lambda group: {"n": count(group.arrow())})
    return furrow.per_group(lambda group: {"n": count(group.pandas())})


def by_pandas(style: str, file: str) -> Any:
    clicks = pd.read_parquet(file, columns=["user_id", "ts"]).sort_values(["user_id", "ts"])
    if style == "many":
        users = clicks["user_id"].to_numpy()
        starts = np.flatnonzero(np.diff(users, prepend=-1))
        return pd.Series(all_at_once(clicks, starts), users[starts])
    return clicks.groupby("user_id", sort=False)[["ts"]].apply(IN_EACH_GROUP[style])


@functools.cache
def spark() -> Any:
    from pyspark.sql import SparkSession

    warnings.simplefilter("ignore", FutureWarning)
    threads = sys.argv[1]
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    # The launcher names a folder with only what Furrow's executors need. PySpark has its own.
    os.environ.pop("SPARK_HOME", None)
    settings = {
        "spark.driver.memory": "8g",
        "spark.log.level": "ERROR",
        "spark.sql.shuffle.partitions": 4 * int(threads),
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    return SparkSession.builder.master(f"local[{threads}]").config(map=settings).getOrCreate()


def by_pyspark(style: str, file: str) -> Any:
    count = IN_EACH_GROUP[style]

    def run(key: tuple[Any, ...], clicks: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({"user_id": [key[0]], "n": [count(clicks.sort_values("ts"))]})

    groups = spark().read.parquet(file).select("user_id", "ts").groupBy("user_id")
    return groups.applyInPandas(run, "user_id long, n long").toPandas().set_index("user_id")["n"]


def answer(peer: str, style: str, file: str) -> list[object]:
    counts = {"pandas": by_pandas, "pyspark": by_pyspark}[peer](style, file)
    return [len(counts), counts.sum(), (counts * (counts.index % 7)).sum()]


if __name__ == "__main__":
    for line in sys.stdin:
        print(*answer(*line.rstrip("\n").split(" ", 2)) if line.strip() else (), flush=True)
