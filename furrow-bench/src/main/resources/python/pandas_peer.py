"""match_path and sessionize in vectorised pandas. Each line in names a work and a file."""

import sys

import numpy as np
import pandas as pd

GAP = pd.Timedelta(seconds=1800)


def order_of(clicks: pd.DataFrame) -> np.ndarray:
    """Packs the user and the time into one integer if they fit, which sorts much faster."""
    users, times = clicks["user_id"].to_numpy(), clicks["ts"].to_numpy().view(np.int64)
    times = times - times.min()
    span = int(times.max()) + 1
    if (int(users.max()) + 1) * span >= 2**63:
        return np.lexsort((times, users))
    return np.argsort(users * span + times)


def match_path(file: str) -> list[object]:
    clicks = pd.read_parquet(file, columns=["user_id", "ts", "category_id"])
    order = order_of(clicks)
    categories = clicks["category_id"].to_numpy()
    places = np.flatnonzero(((categories == 1) | (categories == 2))[order])
    marks = clicks.take(order[places]).assign(place=places)
    ends = (marks["category_id"].diff() == 1) & (marks["user_id"].diff() == 0)
    return [ends.sum(), int((marks["place"].diff()[ends] - 1).sum())]


def sessionize(file: str) -> list[object]:
    clicks = pd.read_parquet(file)
    clicks = clicks.take(order_of(clicks))
    gaps = (clicks["ts"].diff() > GAP).cumsum().astype(int)
    session = gaps - (gaps * (clicks["user_id"].diff() != 0)).cummax()
    return [
        len(clicks),
        (session * clicks["page_id"]).sum(),
        clicks["category_id"].sum(),
        clicks["user_id"].max(),
        int(clicks["ts"].max().timestamp()),
    ]


def answer(work: str, file: str) -> list[object]:
    return {"match_path": match_path, "sessionize": sessionize}[work](file)


if __name__ == "__main__":
    for line in sys.stdin:
        print(*answer(*line.rstrip("\n").split(" ", 1)) if line.strip() else (), flush=True)
