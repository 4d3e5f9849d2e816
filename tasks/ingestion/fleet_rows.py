"""What is particular to the rows of a fleet: counts, single days, and what they must share."""

from typing import Any

import polars as pl

from rvrp.tasks.ingestion import quantities, stored_form
from rvrp.tasks.ingestion.batch import IS_GOOD, Batch
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.schemas import COURIERS

_OWN = (
    "weekdays",
    "days_off",
    "extra",
    "code",
    "reason",
    "column",
)  # no single day takes these over
_COSTS = ("fixed_cost", "cost_per_km", "cost_per_hour")


def with_all_columns(rows: pl.DataFrame) -> pl.DataFrame:
    """With no column for its length, a break lasts from its start to its end."""
    has_length = "break_minutes" in rows
    rows = COURIERS.completed(rows, (name for name in COURIERS.columns if name != "capacity"))
    length = (pl.col("break_latest") - pl.col("break_earliest")) % 1440
    return rows if has_length else rows.with_columns(break_minutes=length)


def settle(batch: Batch, context: Context) -> None:
    batch.rows, batch.main_kind = quantities.in_one_unit(batch.rows, None)
    _count_out(batch)
    if batch.rows["date"].count():
        _fill_single_days(batch, context)
    is_listed = pl.col("depot_id").is_in(context.listed.implode()).fill_null(False)
    lacks = {name: pl.col(name).is_null() for name in ("shift_start", "shift_end")}
    lacks["depot_lat"] = pl.col("depot_lat").is_null() & ~is_listed & context.needs_places
    for name, is_missing in lacks.items():
        why: Any = pl.when(pl.col("date").is_not_null()).then(pl.lit(", and no usual row gives it"))
        if name == "depot_lat":
            why = why.otherwise(
                pl.format(", and {} is no depot that rvrp ingest --depots has loaded", "depot_id")
            )
        batch.reject(IS_GOOD & is_missing, "missing", f"{name} is empty" + why.fill_null(""))
    key, is_good = ("courier_id", "date"), IS_GOOD & pl.col("courier_id").is_not_null()
    days = (pl.col("weekdays").list.contains(day).fill_null(True) for day in range(1, 8))
    first = pl.min_horizontal(
        pl.when(on).then(pl.when(is_good & on).then("line").min().over(key)) for on in days
    )
    twice = "line {} has the same courier_id for one of its days; give each row weekdays of its own"
    batch.reject(is_good & (first < pl.col("line")), "courier_twice", pl.format(twice, first))
    has_costs = (IS_GOOD & pl.any_horizontal(pl.col(_COSTS) > 0)).any()
    free = "it has no costs, and beside the others it would count as free; give them, or a 0"
    batch.reject(
        IS_GOOD & has_costs & pl.all_horizontal(pl.col(_COSTS).is_null()), "no_costs", free
    )
    rows = batch.accepted
    nights = rows.filter(pl.col("shift_end") < pl.col("shift_start"))
    batch.say(nights, "night_shift", "this shift ends before it starts, so it runs over midnight")
    has_end = pl.col("end_id").is_not_null() | pl.col("end_lat").is_not_null()
    batch.say(
        rows.filter(has_end, ~pl.col("returns")),
        "end_unused",
        "returns is no, so the route ends at its last stop and not at its end",
    )


def _count_out(batch: Batch) -> None:
    """A row with a count stands for so many couriers."""
    count, name = pl.when(IS_GOOD).then("count").fill_null(1).cast(pl.Int32), pl.col("courier_id")
    rows = (
        batch.rows.filter(count > 0)
        .with_columns(number=pl.int_ranges(1, count + 1))
        .explode("number")
    )
    batch.rows = rows.with_columns(
        pl.when(count == 1).then(name).otherwise(pl.format("{}-{}", name, "number"))
    )


def _fill_single_days(batch: Batch, context: Context) -> None:
    """What a dated row leaves empty is as in the file's usual row or, if it has none, the
    stored one.
    """
    rows, usual = batch.rows, batch.accepted.filter(pl.col("date").is_null())
    if context.warehouse and not rows["date"].has_nulls():
        usual = stored_form.read(context.warehouse, COURIERS, "ingestion/usual_couriers.sql")
        theirs = next(iter(usual["load_kind"].fill_null("")), batch.main_kind)
        if not (theirs and batch.main_kind) or quantities.factor(batch.main_kind, theirs):
            rows, batch.main_kind = quantities.renamed(rows, batch.main_kind, theirs), theirs
        rows = COURIERS.completed(rows, quantities.columns_among(usual.columns))
        rows = rows.with_columns(load_kind=pl.lit(theirs or None, pl.String))
    by_courier = usual.rows_by_key("courier_id", named=True)
    filled = [_filled(row, by_courier.get(row["courier_id"], [])) for row in rows.to_dicts()]
    batch.rows = pl.DataFrame(filled, rows.schema)


def _filled(row: dict[str, Any], usual: list[dict[str, Any]]) -> dict[str, Any]:
    if not (row["date"] and usual):
        return row
    weekday = row["date"].isoweekday()
    like = next((own for own in usual if weekday in (own["weekdays"] or [weekday])), usual[0])
    own = (
        (*_OWN, "depot_lat", "depot_lon")
        if row["depot_id"] not in (None, like["depot_id"])
        else _OWN
    )
    return row | {name: like.get(name) for name in row if row[name] is None and name not in own}
