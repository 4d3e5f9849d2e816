"""The loads that were really delivered and collected. They stand beside the ordered ones."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from rvrp.tasks.ingestion.quantities import AMOUNTS, COLUMNS, LISTS, ORDERED, SERVED
from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN

SERVED_COLUMNS = (*SERVED, *(LISTS[family] for family in SERVED))


def has_served_load(columns: Iterable[str]) -> pl.Expr:
    """Whether a row gives one, in the columns as read or as stored."""
    given = [
        pl.col(name).list.eval(pl.element().struct.field("value")).list.drop_nulls().list.len() > 0
        if name in SERVED_COLUMNS[2:]
        else pl.col(name).is_not_null()
        for name in columns
        if name.startswith(SERVED)
    ]
    return pl.any_horizontal(pl.lit(False), *given).fill_null(False)


def as_served(rows: pl.DataFrame) -> pl.DataFrame:
    """Take the loads of a file of results as served ones, if any is not what was ordered.

    Such rows are marked `is_weighed`. A file that has served loads of its own is left as it is.
    """
    is_result = pl.col("is_known") & pl.col("is_reported")
    differs = pl.any_horizontal(
        pl.col(name).is_not_null() & pl.col(name).ne_missing(pl.col(f"{name}_was"))
        for name in COLUMNS[1:]
    )
    is_due = (is_result & differs).any() & ~has_served_load(SERVED_COLUMNS).any()
    if not rows.select(is_due).item():
        return rows.with_columns(is_weighed=False)
    is_named, moved = pl.col("load_kind").is_not_null(), {}
    for way, served in zip(ORDERED, SERVED, strict=True):
        main = pl.concat_list(pl.struct(key="load_kind", value=way)).cast(AMOUNTS)
        named = pl.coalesce(pl.concat_list(LISTS[way], main), main)
        moved[served] = pl.when(is_result & ~is_named).then(way)
        moved[LISTS[served]] = pl.when(is_result).then(
            pl.when(is_named).then(named).otherwise(LISTS[way])
        )
    kept = (pl.when(~is_result).then(name).alias(name) for name in COLUMNS)
    return rows.with_columns(*kept, **moved, is_weighed=is_result)


def in_the_orders_kinds(rows: pl.DataFrame) -> pl.DataFrame:
    """Put a served load of the order's main kind into the main column, in that unit.

    An update keeps the kinds that it does not give.
    """
    for family in SERVED:
        named = LISTS[family]
        if rows[named].count():
            at = rows[named].is_not_null().arg_true()
            columns = ("load_kind", "is_update", family, named, f"{named}_was")
            settled = [_settled(row, family) for row in rows[at, columns].iter_rows(named=True)]
            after = pl.DataFrame(settled, {family: pl.Float64, named: AMOUNTS})
            rows = rows.with_row_index("at")
            rows = rows.update(after.with_columns(at=at), on="at", include_nulls=True).drop("at")
    return rows


def _settled(row: Mapping[str, Any], family: str) -> dict[str, Any]:
    named, main, kind = LISTS[family], row[family], row["load_kind"]
    earlier = row[f"{named}_was"] if row["is_update"] else None
    amounts = {
        e["key"]: e["value"] for e in (*(earlier or ()), *row[named]) if e["value"] is not None
    }
    for key in list(amounts):
        if key == kind:
            main = amounts.pop(key)
        elif {key, kind} <= KILOGRAMS_IN.keys():
            main = round(amounts.pop(key) * KILOGRAMS_IN[key] / KILOGRAMS_IN[kind], 9)
    return {
        family: main,
        named: [{"key": k, "value": v} for k, v in sorted(amounts.items())] or None,
    }
