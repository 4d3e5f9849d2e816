"""What a row does to the stored request with its key: replace it, or update some columns."""

import json
from datetime import date

import polars as pl

from rvrp.tasks.ingestion import quantities, rule_columns
from rvrp.tasks.ingestion.headers import Headers
from rvrp.tasks.ingestion.reading.words import meanings_of
from rvrp.tasks.ingestion.schemas import REQUESTS, RESULTS
from rvrp.tasks.ingestion.served_loads import (
    SERVED_COLUMNS,
    as_served,
    has_served_load,
    in_the_orders_kinds,
)

KEY = list(REQUESTS.key)
VALUES = [column.name for column in REQUESTS.columns if column.name not in KEY]
_FURTHER = [name for name in rule_columns.stored(REQUESTS) if name != "load_kind"]
VALUES += _FURTHER
_RULES = (
    "customer_id",
    "earliest",
    "latest",
    "demand",
    "priority",
    "pinned_to",
    "skills",
    *(name for name in _FURTHER if name not in SERVED_COLUMNS),
)
_IDENTITY = ("customer_id", "lat", "lon")  # never blanked by an update


def was(name: str) -> pl.Expr:
    return pl.col(f"{name}_was")


def is_a_place(customer: pl.Expr) -> pl.Expr:
    return customer.str.contains(r"^-?[\d.]+,-?[\d.]+$")


def has_results(headers: Headers) -> pl.Expr:
    columns = [*RESULTS]
    if "actual" in meanings_of(headers.of.get("service_minutes", "")):
        columns.append("service_minutes")
    return pl.any_horizontal(pl.col(columns).is_not_null()) | has_served_load(SERVED_COLUMNS)


def beside_stored(
    rows: pl.DataFrame, stored: pl.DataFrame, headers: Headers, today: date
) -> pl.DataFrame:
    """Each row as it is to be stored, with what it replaces in columns that end in `_was`."""
    earlier = stored.rename(lambda name: name if name in KEY else f"{name}_was")
    rows = rows.join(earlier, on=KEY, how="left", maintain_order="left")
    is_known = was("line").is_not_null()
    lacks_customer = ~is_a_place(was("customer_id")) & ("customer_id" not in headers.of)
    rows = rows.with_columns(
        is_known=is_known,
        is_update=is_known & (pl.col("reports") | lacks_customer | headers.only_updates),
        is_reported=has_results(headers),
        placed_address=pl.when(pl.col("lat").is_null())
        .then(was("placed_address"))
        .otherwise("placed_address"),
    )
    if (rows := as_served(rows))["is_update"].any():
        rows = _updated(rows, headers)
    return in_the_orders_kinds(rows).with_columns(
        *_planned_version(headers, today),
        batch=pl.coalesce("batch", was("batch")),
        carried_from=pl.when("is_update").then(was("carried_from")),
        carried_id=pl.when("is_update").then(was("carried_id")),
        changes_rules=~_is_same(*_RULES),
        is_unchanged=is_known & _is_same(*VALUES, "extra") & _is_of_same_kind(),
        stays_cancelled=was("cancelled_by").is_not_null() & _is_same_order(),
    )


def _is_same_order() -> pl.Expr:
    """The user's other columns may hold an export's time, and a new map may move an address."""
    has_same_address = pl.col("placed_address").is_not_null() & _is_same("placed_address")
    has_same_customer = _is_same("customer_id") | is_a_place(pl.col("customer_id"))
    others = (name for name in VALUES if name not in _IDENTITY)
    return _is_same(*others) & (_is_same(*_IDENTITY) | (has_same_address & has_same_customer))


def _is_same(*names: str) -> pl.Expr:
    return pl.all_horizontal(pl.col(name).eq_missing(was(name)) for name in names)


def _is_of_same_kind() -> pl.Expr:
    return _is_same("load_kind") | pl.coalesce("demand", "pickup").is_null()


def _with_loads_updated(rows: pl.DataFrame, headers: Headers) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The updates that involve several kinds of load: their numbers, and their loads afterwards."""
    lists = [pl.col(name, f"{name}_was").is_not_null() for name in ("demands", "pickups")]
    is_mixed = pl.any_horizontal(*lists, pl.col("load_kind") != was("load_kind"))
    mixed = rows.with_row_index("at").filter("is_update", is_mixed)
    schema = {name: rows.schema[name] for name in quantities.COLUMNS}
    after = [quantities.updated(row, headers.of) for row in mixed.iter_rows(named=True)]
    return mixed.select("at"), pl.DataFrame(after, schema)


def _updated(rows: pl.DataFrame, headers: Headers) -> pl.DataFrame:
    """An empty cell empties its column, except among results."""
    given = {*headers.of, *(REQUESTS.span if REQUESTS.span_name in headers.of else ())}
    if REQUESTS.span_name in given or rule_columns.windows_among(given):
        given.add("further_windows")

    def value(name: str) -> pl.Expr:
        may_blank = ~pl.col("reports") & (name in given and name not in _IDENTITY)
        is_made_up = name == "customer_id" and name not in given
        kept = was(name) if is_made_up else pl.coalesce(name, was(name))
        return pl.when(pl.col("is_update") & ~may_blank).then(kept).otherwise(name).alias(name)

    mixed, after = _with_loads_updated(rows, headers)
    rows = rows.with_columns(map(value, [*VALUES, "load_kind"]))
    if mixed.height:
        rows = rows.with_row_index("at").update(mixed.hstack(after), on="at", include_nulls=True)
        rows = rows.drop("at")
    differs = rows.select(pl.col("is_update") & (pl.col("extra") != was("extra"))).to_series()
    merged = [_merged(*row) for row in rows.filter(differs)["extra_was", "extra", "reports"].rows()]
    extra = rows["extra"].clone().scatter(differs.arg_true(), pl.Series(merged, dtype=pl.String))
    return rows.with_columns(extra=pl.coalesce(extra, pl.when("is_update").then(was("extra"))))


def _merged(earlier: str, later: str, are_results: bool) -> str:
    cells, given = json.loads(earlier), json.loads(later)
    merged = cells | {
        k: v for k, v in given.items() if v is not None or (k in cells and not are_results)
    }
    return (
        earlier
        if merged == cells
        else json.dumps(merged, ensure_ascii=False, separators=(",", ":"))
    )


def _planned_version(headers: Headers, today: date) -> list[pl.Expr]:
    """Results for a scheduled day point to the version that was planned with. Once the day is
    past, a change of nothing but the service time is a result too."""
    is_timed = _is_same("lat", "lon") & (_is_same("extra") | headers.only_updates)
    is_late = (pl.col("date") < today) & is_timed
    is_result = pl.col("is_reported") | ((pl.col("reports") | is_late) & _is_same(*_RULES))
    return [
        pl.when(was("is_scheduled") & is_result)
        .then(pl.coalesce(was(f"planned_{name}"), was(name)))
        .alias(f"planned_{name}")
        for name in ("load_id", "line")
    ]
