"""What a row does to the stored request with its key: replace it, or update some columns."""

import json
from collections.abc import Collection, Iterable
from datetime import date

import polars as pl

from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.quantities import ORDERED, SERVED, columns_among, name_of
from rvrp.tasks.ingestion.reading.words import CONTACT, meanings_of
from rvrp.tasks.ingestion.schemas import REQUESTS, RESULTS
from rvrp.tasks.ingestion.time_windows import windows_among

KEY = list(REQUESTS.key)
_IDENTITY = ("customer_id", "lat", "lon")  # never blanked by an update


def was(name: str) -> pl.Expr:
    """The stored value beside a row's own."""
    return pl.col(f"{name} was")


def beside(rows: pl.DataFrame, stored: pl.DataFrame, key: Collection[str]) -> pl.DataFrame:
    earlier = stored.rename(lambda name: name if name in key else f"{name} was")
    return rows.join(earlier, on=list(key), how="left", maintain_order="left")


def is_same(*names: str) -> pl.Expr:
    return pl.all_horizontal(True, *(pl.col(name).eq_missing(was(name)) for name in names))


def is_a_place(customer: pl.Expr) -> pl.Expr:
    return customer.str.contains(r"^-?[\d.]+,-?[\d.]+$")


def values_among(names: Iterable[str]) -> list[str]:
    """The columns that say something of a request."""
    return [
        name
        for name in names
        if name not in KEY and (REQUESTS.declared(name) or name == "placed_address")
    ]


def has_results(names: Collection[str], service_header: str = "") -> pl.Expr:
    results = [*RESULTS, *columns_among(names, SERVED)]
    if "actual" in meanings_of(service_header):
        results.append("service_minutes")
    return pl.any_horizontal(
        False, *(pl.col(name).is_not_null() for name in results if name in names)
    )


def beside_stored(
    rows: pl.DataFrame, stored: pl.DataFrame, batch: Batch, today: date
) -> pl.DataFrame:
    """Each row as it is to be stored, with what it replaces. Both have the same values' columns."""
    values, is_known = values_among(stored.columns), was("line").is_not_null()
    lacks_customer = ~is_a_place(was("customer_id")) & ("customer_id" not in batch.headers)
    is_reported = (
        has_results(values, batch.headers.get("service_minutes", "")) | pl.col("done").is_not_null()
    )
    rows = beside(rows, stored, KEY).with_columns(
        is_known=is_known,
        is_update=is_known
        & (pl.col("reports") | is_reported | lacks_customer | batch.only_updates),
        is_reported=is_reported,
        is_weighed=False,
    )
    if rows["is_update"].any():
        rows = _updated(rows, values, batch)
    others = {"lat", "lon", "service_minutes", *RESULTS, *CONTACT, *columns_among(values, SERVED)}
    has_same_rules = is_same(*(name for name in values if name not in others))
    # Results for a scheduled day point to the version that was planned with. Once the day is past,
    # a change of nothing but the service time is a result too.
    is_late = (
        (pl.col("date") < today)
        & is_same("lat", "lon")
        & (is_same("extra", *CONTACT) | batch.only_updates)
    )
    is_result = was("is_scheduled") & (
        pl.col("is_reported") | ((pl.col("reports") | is_late) & has_same_rules)
    )
    # The user's other columns may hold an export's time, and a new map may move an address.
    has_same_address = pl.col("placed_address").is_not_null() & is_same("placed_address")
    has_same_customer = is_same("customer_id") | is_a_place(pl.col("customer_id"))
    is_same_order = is_same(*(name for name in values if name not in (*_IDENTITY, *CONTACT)))
    is_same_order &= is_same(*_IDENTITY) | (has_same_address & has_same_customer)
    return rows.with_columns(
        *(
            pl.when(is_result).then(pl.coalesce(was(f"planned_{n}"), was(n))).alias(f"planned_{n}")
            for n in ("load_id", "line")
        ),
        *(
            pl.when("is_update").then(was(name)).alias(name)
            for name in ("carried_from", "carried_id")
        ),
        customer_load_id=pl.when(is_same("customer_id")).then(was("customer_load_id")),
        batch=pl.coalesce("batch", was("batch")),
        changes_rules=~has_same_rules,
        is_unchanged=is_known & is_same(*values, "extra"),
        stays_cancelled=was("cancelled_by").is_not_null() & is_same_order,
    )


def _updated(rows: pl.DataFrame, values: list[str], batch: Batch) -> pl.DataFrame:
    """An empty cell empties its column, except among results. Others stay as they are."""
    windows = {end for window in windows_among(values) for end in window}
    given = set(batch.rows.columns) - {*_IDENTITY, "placed_address", *windows}
    given |= windows if "window" in batch.headers else windows & batch.layout.headers.keys()
    may_blank = ~pl.col("reports") & ~pl.col("is_reported")
    rows, blanks = _in_stored_kinds(
        rows, batch.main_kind, {n: may_blank & (n in given) for n in values}
    )
    if "customer_id" not in batch.headers:  # the one that was made up from the place
        rows = rows.with_columns(pl.when(~pl.col("is_update")).then("customer_id"))
    rows = _as_served(rows, values).with_columns(
        pl.when(pl.col("lat").is_null())
        .then(was("placed_address"))
        .otherwise("placed_address")
        .alias("placed_address")
    )
    kept = (
        pl.when(pl.col("is_update") & ~blanks[name])
        .then(pl.coalesce(name, was(name)))
        .otherwise(name)
        .alias(name)
        for name in values
        if name != "placed_address"
    )
    return with_extra_merged(rows.with_columns(kept), pl.col("is_update"), may_blank)


def _in_stored_kinds(
    rows: pl.DataFrame, main: str, blanks: dict[str, pl.Expr]
) -> tuple[pl.DataFrame, dict[str, pl.Expr]]:
    """The file's main kind of load updates the order's own, if either has no name."""
    loads, theirs = columns_among(blanks, ORDERED), was("load_kind").fill_null("")
    has_loads = pl.any_horizontal(False, *(was(name).is_not_null() for name in loads))
    has_names = pl.any_horizontal(
        False, *(was(name).is_not_null() for name in loads if name not in ORDERED)
    )
    is_update = pl.col("is_update") & has_loads
    for kind in set(rows.filter(is_update).select(theirs).to_series()) - {main}:
        moves = is_update & (theirs == kind) & (~has_names if main else pl.lit(True))
        for family in (*ORDERED, *SERVED) if "" in (kind, main) else ():
            if (source := name_of(family, main)) in blanks and (
                target := name_of(family, kind)
            ) in blanks:
                moved = (
                    pl.when(moves).then(pl.coalesce(target, source)).otherwise(target).alias(target)
                )
                rows = rows.with_columns(moved, pl.when(~moves).then(source))
                blanks[target] |= moves & blanks[source]
                blanks[source] &= ~moves
    return rows.with_columns(
        load_kind=pl.when(is_update).then(was("load_kind")).otherwise("load_kind")
    ), blanks


def _as_served(rows: pl.DataFrame, values: list[str]) -> pl.DataFrame:
    """Take the loads of a file of results as served ones, if any is not what was ordered and it has
    no served loads of its own. Such rows are marked `is_weighed`."""
    is_result, loads = pl.col("is_known") & pl.col("is_reported"), columns_among(values, ORDERED)
    differs = pl.any_horizontal(False, *(pl.col(n).is_not_null() & ~is_same(n) for n in loads))
    has_own = pl.any_horizontal(False, pl.col(columns_among(values, SERVED)).is_not_null())
    if not rows.select((is_result & differs).any() & ~has_own.any()).item():
        return rows
    served = (pl.when(is_result).then(name).alias(f"served_{name}") for name in loads)
    return rows.with_columns(
        *served, *(pl.when(~is_result).then(name) for name in loads), is_weighed=is_result
    )


def with_extra_merged(rows: pl.DataFrame, where: pl.Expr, may_blank: pl.Expr) -> pl.DataFrame:
    """With the stored other columns that the rows do not give."""
    differs = rows.select((where & (pl.col("extra") != was("extra"))).fill_null(False)).to_series()
    merged = [
        _merged(*row)
        for row in rows.with_columns(blanks=may_blank)
        .filter(differs)["extra was", "extra", "blanks"]
        .rows()
    ]
    extra = rows["extra"].clone().scatter(differs.arg_true(), pl.Series(merged, dtype=pl.String))
    return rows.with_columns(extra=pl.coalesce(extra, pl.when(where).then(was("extra"))))


def _merged(earlier: str, later: str, may_blank: bool) -> str:
    cells, given = json.loads(earlier), json.loads(later)
    merged = cells | {k: v for k, v in given.items() if v is not None or (k in cells and may_blank)}
    return (
        earlier
        if merged == cells
        else json.dumps(merged, ensure_ascii=False, separators=(",", ":"))
    )


def with_same_columns(
    rows: pl.DataFrame, stored: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Give both each column of values that an update may fill."""
    names = values_among([*rows.columns, *stored.columns])
    kinds = {
        kind for family in quantities.FAMILIES for kind in quantities.kinds_among(names, family)
    }
    loads = [name_of(family, kind) for family in (*ORDERED, *SERVED) for kind in sorted(kinds)]
    stored = REQUESTS.completed(
        stored, [*loads, *(end for window in windows_among(names) for end in window)]
    )
    lacking = {
        name: stored.schema[name] for name in values_among(stored.columns) if name not in rows
    }
    return rows.with_columns(
        pl.lit(None, dtype).alias(name) for name, dtype in lacking.items()
    ), stored
