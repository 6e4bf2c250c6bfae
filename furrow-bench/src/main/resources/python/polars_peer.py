"""match_path and sessionize in Polars. Each line in names a work, a form, an engine and a file."""

import sys
from collections.abc import Callable

import polars as pl

USER, TIME, CATEGORY = pl.col("user_id"), pl.col("ts"), pl.col("category_id")
IS_START_OR_END = CATEGORY.is_in([1, 2])
GAPS_SO_FAR = (TIME.diff() > pl.duration(seconds=1800)).fill_null(False).cum_sum().cast(pl.Int64)


def in_groups(clicks: pl.LazyFrame, columns: list[str]) -> pl.LazyFrame:
    """Where groups are large, sorting each is several times as fast as sorting all rows."""
    groups = clicks.group_by(USER)
    if len(columns) == 1:
        return groups.agg(pl.col(columns).sort_by(TIME)).explode(columns)
    return groups.agg(click=pl.struct(columns).sort_by(TIME)).explode("click").unnest("click")


def by_one_key(clicks: pl.LazyFrame, columns: list[str]) -> pl.LazyFrame:
    """Packs the user and the time into one integer, if they fit."""
    time = TIME.to_physical()
    users, first, last = clicks.select(USER.max(), a=time.min(), b=time.max()).collect().row(0)
    span = last - first + 1
    if (users + 1) * span >= 2**64:
        return clicks.sort(USER, TIME)
    return clicks.sort(USER.cast(pl.UInt64) * span + (time - first).cast(pl.UInt64))


def of_candidates(clicks: pl.LazyFrame, columns: list[str]) -> pl.LazyFrame:
    """Leaves out the users who lack a start or an end."""
    marks = clicks.filter(IS_START_OR_END).group_by(USER).agg(both=CATEGORY.min() < CATEGORY.max())
    return clicks.join(marks.filter("both"), on="user_id", how="semi").sort(USER, TIME)


# Each brings a user's clicks together and in order, with at least the columns named.
ORDERS: dict[str, Callable[[pl.LazyFrame, list[str]], pl.LazyFrame]] = {
    "groups": in_groups,
    "sort": by_one_key,
    "candidates": of_candidates,
}


def match_path(clicks: pl.LazyFrame, form: str) -> pl.LazyFrame:
    ordered = ORDERS[form](clicks.select(USER, TIME, CATEGORY), ["category_id"])
    return (
        ordered.with_row_index("place")
        .filter(IS_START_OR_END)
        .with_columns(length=pl.col("place").cast(pl.Int64).diff() - 1)
        .filter(CATEGORY == 2, CATEGORY.shift() == 1, USER.eq(USER.shift()))
        .select(pl.len(), pl.sum("length"))
    )


def sessionize(clicks: pl.LazyFrame, form: str) -> pl.LazyFrame:
    if form == "window":
        numbered = clicks.with_columns(session=GAPS_SO_FAR.over(USER, order_by=TIME))
    else:
        before_user = pl.when(USER.ne_missing(USER.shift())).then("gaps").forward_fill()
        numbered = (
            ORDERS[form](clicks, ["ts", "page_id", "category_id"])
            .with_columns(gaps=GAPS_SO_FAR)
            .with_columns(session=pl.col("gaps") - before_user)
        )
    return numbered.select(
        pl.len(),
        (pl.col("session") * pl.col("page_id")).sum(),
        CATEGORY.cast(pl.Int64).sum(),
        USER.max(),
        TIME.max().dt.epoch("s"),
    )


def answer(work: str, form: str, engine: str, file: str) -> tuple[object, ...]:
    clicks = pl.scan_parquet(file)
    if clicks.collect_schema()["user_id"] == pl.String:
        clicks = clicks.with_columns(USER.cast(pl.Categorical))
    query = {"match_path": match_path, "sessionize": sessionize}[work](clicks, form)
    return tuple(query.collect(engine=engine).row(0))


if __name__ == "__main__":
    for line in sys.stdin:
        print(*answer(*line.rstrip("\n").split(" ", 3)) if line.strip() else (), flush=True)
