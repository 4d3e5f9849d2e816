"""Pairs as people write them: both halves in one row, or several pick-ups for one drop."""

import polars as pl

from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.batch import IS_GOOD, Batch
from rvrp.tasks.ingestion.distances import place_as_customer
from rvrp.tasks.ingestion.schemas import REQUESTS

_OF_BOTH = ("date", "pair", "priority", "pinned_to", "skills", "served_by", "extra")
_OF_A_ROW = ("code", "reason", "column", "is_marked", "done", "load_kind")


def split_rows(batch: Batch) -> None:
    """Make two requests of each pair, as the planners take them."""
    if "from_lat" in batch.rows:
        _with_pickups(batch)
    if "pair" in batch.rows:
        _with_a_drop_for_each(batch)


def _with_pickups(batch: Batch) -> None:
    main, is_pair = quantities.name_of("demand", batch.main_kind), pl.col("from_lat").is_not_null()
    rows = REQUESTS.completed(batch.rows, ["pair", main])
    loads = quantities.kinds_among(rows.columns, "demand")
    is_bare = is_pair & ~pl.any_horizontal(pl.col(loads.values()) > 0).fill_null(False)
    bare = rows.filter(is_bare, IS_GOOD)
    batch.say(
        bare,
        "pair_load",
        "its goods have no quantity, and count as 1",
        severity="note",
    )
    ends = (place_as_customer("from_lat", "from_lon"), "customer_id")
    unnumbered = pl.format("{} to {} #{}", *ends, pl.col("line").cum_count().over("date", *ends))
    rows = rows.with_columns(
        pl.when(is_bare).then(1.0).otherwise(main).alias(main),
        pair=pl.when(is_pair).then(pl.coalesce("request_id", unnumbered)).otherwise("pair"),
    )
    pickups = rows.filter(is_pair).select(
        pl.selectors.by_name(*_OF_BOTH, *_OF_A_ROW, require_all=False),
        pl.selectors.starts_with("from_").name.map(lambda name: name.removeprefix("from_")),
        *(pl.col(name).alias(quantities.name_of("pickup", kind)) for kind, name in loads.items()),
        line=-pl.col("line"),
        request_id=pl.col("request_id") + " pickup",
        customer_id=ends[0],
    )
    batch.rows = pl.concat([rows, pickups], how="diagonal")


def _with_a_drop_for_each(batch: Batch) -> None:
    """A drop that several pick-ups share is repeated for each, if it takes just what they bring."""
    rows, pair = batch.rows, ["date", "pair"]
    demands, pickups = (quantities.columns_among(rows.columns, [way]) for way in quantities.ORDERED)
    picks_up = pl.any_horizontal(False, pl.col(pickups) > 0).fill_null(False)
    brings, takes = (pl.sum_horizontal(0, *names).sum().over(pair) for names in (pickups, demands))
    is_shared = (picks_up.sum().over(pair) > 1) & ((~picks_up).sum().over(pair) == 1)
    shared = rows.filter(IS_GOOD, pl.col("pair").is_not_null())
    shared = shared.filter(is_shared, (takes == 0) | takes.is_close(brings))
    if shared.is_empty():
        return
    tag = pl.coalesce(
        "request_id",
        pl.format("{} #{}", "customer_id", pl.col("line").cum_count().over(*pair, "customer_id")),
    )
    firsts = shared.filter(picks_up).with_columns(
        tag=tag, is_first=pl.struct(pair).is_first_distinct()
    )
    is_first = pl.col("is_first")
    drops = shared.filter(~picks_up).join(
        firsts.select(*pair, "tag", "is_first", own="line"), pair, maintain_order="right"
    )
    drops = drops.with_columns(
        *(pl.lit(None, pl.Float64).alias(name) for name in demands),
        line=pl.when(is_first).then("line").otherwise(-pl.col("own")),
        request_id=pl.when(is_first)
        .then("request_id")
        .otherwise(pl.format("{}/{}", "request_id", "tag")),
        service_minutes=pl.when(is_first)
        .then(pl.col("service_minutes") if "service_minutes" in rows else None)
        .otherwise(0.0),
    )
    made = pl.concat([firsts, drops], how="diagonal").with_columns(
        pair=pl.format("{}/{}", "pair", "tag")
    )
    batch.say(
        shared,
        "shared_drop",
        "its pair has several pick-ups, so the drop is repeated for each",
        severity="note",
    )
    batch.rows = pl.concat(
        [
            rows.join(shared, "line", "anti", maintain_order="left"),
            made.drop("tag", "is_first", "own"),
        ],
        how="diagonal",
    )
