"""What a file of requests changes in those that are stored."""

import json
import shlex
from dataclasses import dataclass
from datetime import date

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import request_updates, stored_form
from rvrp.tasks.ingestion.batch import IS_GOOD, Batch
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.request_keys import Keying, with_keys
from rvrp.tasks.ingestion.request_updates import KEY, was
from rvrp.tasks.ingestion.required_columns import lacking
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.ingestion.time_windows import CROSSED
from rvrp.tasks.workspace.ledger import next_load, withdraw

_UNKNOWN = "no such request is known on that date, and the file gives no place to add it"
_UNCLEAR = (
    "is this order {} with its place corrected, or a further one? If it is a correction, run "
    "rvrp cancel {} {} and load the file again, or load the whole day with --replace. If it is a "
    "further order, give it an order number"
)


@dataclass(frozen=True, eq=False)
class Changes:
    rows: pl.DataFrame  # the accepted ones, as `request_updates.beside_stored` gives them
    cancelled: pl.DataFrame  # stored requests that the file marks as cancelled
    misread: pl.DataFrame  # stored requests from the same bytes, which now read differently
    unlisted: pl.DataFrame  # the other stored requests of its dates
    still_cancelled: pl.DataFrame  # rows that repeat a request that rvrp cancel took out

    def store(self, warehouse: Warehouse, load_id: int) -> None:
        known = self.rows.filter("is_known").select(
            *KEY, "is_unchanged", load_id=was("load_id"), line=was("line")
        )
        warehouse.provide("known", known)
        warehouse.execute("ingestion/merge_requests.sql", load_id=load_id)
        new = self.rows.filter(~pl.col("is_unchanged"))
        listed = warehouse.frame("select customer_id, load_id as listed from internal.customers")
        if listed.height:
            new = new.join(listed, "customer_id", "left", maintain_order="left")
            new = new.with_columns(pl.col("customer_load_id").fill_null(pl.col("listed")))
        stored_form.insert(warehouse, REQUESTS, new.drop(pl.selectors.ends_with(" was")), load_id)
        withdraw(warehouse, self.cancelled, load_id)
        withdraw(warehouse, self.misread, load_id)


def find_changes(
    warehouse: Warehouse, batch: Batch, context: Context, today: date, safe: pl.DataFrame | None
) -> Changes:
    """Reject the rows that do not fit what is stored, and set the others beside it.

    With `safe`, every stored request but those keys is cancelled unless the file lists it.
    """
    rows = batch.rows.filter(IS_GOOD | pl.col("is_marked")).drop_nulls("date")
    warehouse.provide("dates", rows.select(pl.col("date").unique()))
    read = json.dumps(dict.fromkeys(batch.layout.columns.keys() - _carried(rows)))
    stored = stored_form.read(
        warehouse,
        REQUESTS,
        "ingestion/stored_requests.sql",
        sha256=batch.layout.table.sha256,
        read=read,
    )
    rows, stored = request_updates.with_same_columns(rows, stored)
    has_results = request_updates.has_results(
        rows.columns, batch.headers.get("service_minutes", "")
    )
    is_doomed = (
        pl.lit(False) if safe is None else ~pl.struct(KEY).is_in(safe[KEY].to_struct().implode())
    )
    former = warehouse.frame("ingestion/former_requests.sql")
    carried = warehouse.frame("ingestion/carried_headers.sql")["header"]
    newly_read = {name for header, name in batch.layout.columns.items() if header in carried}
    keying = Keying(next_load(warehouse), former, "customer_id" not in batch.headers, newly_read)
    rows = with_keys(
        rows.with_columns(reports=has_results.any().over("date")),
        stored.with_columns(is_doomed=is_doomed),
        keying,
    )
    current = stored.filter(pl.col("cancelled_by").is_null())
    rows = _with_done_marked(batch, rows, current.filter("is_scheduled"), has_results, today)
    marked, rows = rows.filter("is_marked"), rows.filter(~pl.col("is_marked"))
    rows = _without_bad(batch, request_updates.beside_stored(rows, stored, batch, today), context)
    unlisted = current.join(rows, on=KEY, how="anti", maintain_order="left")
    late = marked.select(*KEY, is_after_the_day=pl.col("reports") & (pl.col("date") < today))
    cancelled = unlisted[KEY].join(late.unique(KEY), on=KEY, maintain_order="left")
    bad, unnumbered = batch.bad, batch.bad.filter(pl.col("request_id").is_null())
    for spared, key in ((cancelled, KEY), (bad, KEY), (unnumbered, ["date", "customer_id"])):
        unlisted = unlisted.join(spared, on=key, how="anti", maintain_order="left")  # no omission
    _say_what_stays(warehouse, batch)
    is_misread, stays = (
        pl.col("is_of_this_file") & (not batch.only_updates),
        pl.col("stays_cancelled"),
    )
    return Changes(
        rows.filter(~stays),
        cancelled,
        unlisted.filter(is_misread),
        unlisted.filter(~is_misread),
        rows.filter(stays),
    )


def _carried(rows: pl.DataFrame) -> set[str]:
    return {header for text in rows["extra"].head(1) for header in json.loads(text or "{}")}


def _with_done_marked(
    batch: Batch, rows: pl.DataFrame, routed: pl.DataFrame, has_results: pl.Expr, today: date
) -> pl.DataFrame:
    """An order that is done is history if its day is past or it was routed. Otherwise it is off."""
    if not rows["done"].count():
        return rows
    is_open = (pl.col("done").is_null() & ~pl.col("is_marked")).any().over("date")
    is_past = (pl.col("date") < today) & (~is_open | ("date" in batch.headers))
    is_history = is_past | has_results | pl.struct(KEY).is_in(routed[KEY].to_struct().implode())
    is_off = pl.col("line").is_in(
        rows.filter(IS_GOOD, pl.col("done").is_not_null(), ~is_history)["line"].implode()
    )
    batch.reject(is_off, "not_routed", pl.col("done"))
    batch.rows = batch.rows.with_columns(pl.col("is_marked") | is_off)
    return rows.with_columns(pl.col("is_marked") | is_off)


def _without_bad(batch: Batch, rows: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Reject an update of an unknown request or to a crossed window, and an unclear correction."""
    is_unknown = ~pl.col("is_known") & pl.col("placed_address").is_null() & batch.only_updates
    if rows.height and rows.select(is_unknown.all()).item():
        more = " With no place it can only update, and none of its requests is known on its date."
        raise lacking(batch.layout, ["lat", "lon"], more)
    is_crossed = (
        pl.col("is_update")
        & (pl.col("latest") < pl.col("earliest"))
        & (not context.has_night_shift)
    )
    for where, code, reason in (
        (is_unknown, "unknown_request", _UNKNOWN),
        (is_crossed, "crossed", f"latest {CROSSED}"),
    ):
        batch.reject(pl.col("line").is_in(rows.filter(where)["line"].implode()), code, reason)
    if asked := {
        line: _UNCLEAR.format(key, day, shlex.quote(key))
        for line, day, key in rows.drop_nulls("maybe")["line", "date", "maybe"].rows()
    }:
        reasons = pl.col("line").replace_strict(asked, default=None)
        batch.reject(reasons.is_not_null(), "unclear_correction", reasons)
    return rows.filter(~pl.col("line").is_in(batch.bad["line"].implode()))


def _say_what_stays(warehouse: Warehouse, batch: Batch) -> None:
    """A rejected correction leaves the earlier version where it is."""
    if (bad := batch.bad.filter(pl.col("code") != "replaced")).height:
        warehouse.provide("bad", bad["line", "date", "request_id", "customer_id"])
        stays = dict(warehouse.frame("ingestion/routed_versions.sql").rows())
        courier = pl.col("line").replace_strict(stays, default=None, return_dtype=pl.String)
        where = (
            pl.when(courier == "")
            .then(pl.lit("stays"))
            .otherwise("is still on " + courier + "'s route")
        )
        batch.reject(courier.is_not_null(), "", "its earlier version " + where)
