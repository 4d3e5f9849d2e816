"""Saying which stored orders a file changed, and which it may have meant to."""

import json
import shlex

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.distances import kilometres
from rvrp.tasks.ingestion.request_changes import Changes
from rvrp.tasks.ingestion.request_updates import KEY, is_a_place, is_same, values_among, was
from rvrp.tasks.workspace import some_of
from rvrp.tasks.workspace.ledger import named

_GIVE_NUMBERS = "Order numbers in the files would settle it."
_MOVED_KM = 0.5  # less is taken for the jitter of a geocoder or a GPS
_IS_RESULT, _HOW = pl.col("planned_line").is_not_null(), pl.col("how")
_IS_CHANGED = pl.col("is_known") & ~pl.col("is_unchanged")
_ON_ROWS = {  # by code: the rows, what is said of their keys, and the remedy
    "other_customer": (
        _IS_CHANGED & ~is_same("customer_id") & ~is_a_place(was("customer_id")),
        "it gives another customer to {}.",
        "If these are different orders, run rvrp undo and give them numbers of their own.",
    ),
    "corrections": (
        _IS_CHANGED & (_HOW == "loosely"),
        "taken as corrections of {}.",
        _GIVE_NUMBERS,
    ),
    "not_added": (_HOW == "alone", "the same as {}, and not added again.", _GIVE_NUMBERS),
    "rule_beside_results": (
        _IS_CHANGED & pl.col("changes_rules") & _IS_RESULT,
        "beside results it changes the customer, window, load or another rule of {}.",
        "Routes keep to what was planned; to change that, load the rows without results.",
    ),
    "served_loads": (
        _IS_CHANGED & pl.col("is_weighed"),
        "the loads beside its results are taken as served_demand and served_pickup, for {}.",
        "What was ordered stays. To correct an order, load its row without results.",
    ),
    "brought_back": (
        was("cancelled_by").is_not_null(),
        "it brings back {}, whose rows have changed since rvrp cancel.",
        "If they are still cancelled, cancel them again.",
    ),
}


def tally(changes: Changes) -> str:
    rows = changes.rows.select(
        (_IS_CHANGED & ~_IS_RESULT & ~pl.col("is_update")).alias("replace earlier rows"),
        (_IS_CHANGED & ~_IS_RESULT & pl.col("is_update")).alias("update only their own columns"),
        (_IS_CHANGED & _IS_RESULT).alias("are results, which leave the routes as planned"),
        pl.col("is_unchanged").alias("were known"),
    )
    counts = "; ".join(f"{own.sum():,} {own.name}" for own in rows if own.any())
    return f" {counts}." if counts else ""


def on_changes(batch: Batch, changes: Changes) -> None:
    say = batch.layout.say
    _on_blanks(batch, changes.rows.filter(_IS_CHANGED))
    for code, (where, message, remedy) in _ON_ROWS.items():
        if (rows := changes.rows.filter(where)).height:
            say(code, message.format(named(rows)), remedy, abs(rows["line"][0]))
    if changes.cancelled.height:
        say("cancelled", f"its marks cancel {named(changes.cancelled)}.")
    if changes.misread.height:
        say(
            "misread", f"as it is read now, it no longer holds {named(changes.misread)}: cancelled."
        )
    for (load,), rows in changes.still_cancelled.group_by(was("cancelled_by"), maintain_order=True):
        message = f"not loaded, because rvrp cancel took them out unchanged: {named(rows)}."
        say(
            "still_cancelled",
            message,
            f"To bring them back: rvrp undo {load}",
            abs(rows["line"][0]),
        )


def _on_blanks(batch: Batch, changed: pl.DataFrame) -> None:
    lines = {
        name: changed.filter(pl.col(name).is_null(), was(name).is_not_null())["line"].to_list()
        for name in values_among(changed.columns)
        if f"{name} was" in changed
    }
    extras = changed.filter(was("extra").is_not_null(), ~is_same("extra"))
    for line, earlier, later in extras["line", "extra was", "extra"].iter_rows():
        cells = json.loads(later or "{}")
        for header, cell in json.loads(earlier).items():
            if cell is not None and cells.get(header) is None:
                lines.setdefault(f"'{header}'", []).append(line)
    if names := some_of([name for name in lines if lines[name]], 20):
        rows = changed.filter(pl.col("line").is_in(list(set().union(*lines.values()))))
        message = f"it blanked {names}, which had been filled, in {named(rows, 3)}."
        batch.layout.say("blanked", message, "To take that back: rvrp undo", abs(rows["line"][0]))


def on_moves(batch: Batch, rows: pl.DataFrame, last_places: pl.DataFrame) -> None:
    rows = rows.select("date", "line", *last_places.columns)
    places = pl.concat([last_places, rows], how="diagonal").drop_nulls("lat")
    spans = places.group_by("customer_id").agg(
        pl.col("lat", "lon").max() - pl.col("lat", "lon").min()
    )
    places = places.join(spans.filter(pl.col("lat") + pl.col("lon") > 0.004), "customer_id", "semi")
    before = (pl.col(name).shift().over("customer_id") for name in ("lat", "lon"))
    km = kilometres(pl.col("lat"), pl.col("lon"), *before)
    moved = places.sort("date", "line").with_columns(km=km).filter(pl.col("km") > _MOVED_KM)
    for customer, far in moved["customer_id", "km"][:1].rows():
        message = f"customer {customer} is {far:.1f} km from where it was before"
        remedy = "Each request is served at its own place, and plans use the latest."
        batch.say(moved, "customer_moved", message, remedy)


def on_unlisted(batch: Batch, changes: Changes) -> None:
    """For a file that cancels nothing by leaving it out."""
    unlisted, say = changes.unlisted.filter(pl.col("carried_from").is_null()), batch.layout.say
    if unlisted.is_empty() or batch.only_updates:
        return
    if (omitted := _omitted(changes.rows.filter("is_known", ~pl.col("reports")), unlisted)).height:
        message = f"it repeats most of a day's orders, but omits {named(omitted)}. They stay."
        remedy = "If they are cancelled, use rvrp cancel or load the file with --replace; for the"
        say("omitted", message, f"{remedy} inbox, set nightly.replace = true.", severity="alarm")
    theirs = unlisted.select("date", "customer_id", other="request_id", other_batch="batch")
    twins = changes.rows.filter(~pl.col("is_known")).join(theirs, on=["date", "customer_id"])
    twins = twins.filter(pl.coalesce("batch", "other_batch").is_not_null()).sort("line", "other")
    for line, day, other in twins["line", "date", "other"][:1].rows():
        added = named(twins.unique("line", maintain_order=True))
        earlier = named(twins.select("date", request_id="other").unique(maintain_order=True))
        message = f"added {added} beside the same customer's {earlier}. Both are kept."
        remedy = f"If it is one order, run: rvrp cancel {day} {shlex.quote(other)}. {_GIVE_NUMBERS}"
        say("further_order", message, remedy, abs(line), "alarm")


def _omitted(listed: pl.DataFrame, unlisted: pl.DataFrame) -> pl.DataFrame:
    """Those of a day, or of its share of one export, of which the file lists more than half."""
    stored = pl.concat(
        [
            listed.select(*KEY, export=pl.coalesce(was("batch"), was("load_id")), is_listed=True),
            unlisted.select(*KEY, export=pl.coalesce("batch", "load_id"), is_listed=False),
        ]
    )
    share = pl.col("is_listed").mean()
    is_repeated = (share.over("date") > 0.5) | (share.over("date", "export") > 0.5)
    return stored.filter(is_repeated & ~pl.col("is_listed"))


def on_open_twice(batch: Batch, twice: pl.DataFrame) -> None:
    if (~twice["is_same_customer"]).sum() > max(1, batch.rows.height / 2):
        twice = twice.filter("is_same_customer")  # the numbers begin anew each day
    for line, key, other in twice["line", "request_id", "other_date"][:1].rows():
        message = f"also open on another date: {named(twice.with_columns(date='other_date'))}."
        remedy = f"Both are kept. If it has moved, run: rvrp cancel {other} {shlex.quote(key)}"
        batch.layout.say("open_twice", message, remedy, line)


def on_other_reading(batch: Batch, warehouse: Warehouse, load_id: int) -> None:
    """Name what an earlier reading of the same file has left on other dates."""
    left = warehouse.frame(
        "select date, request_id from store.requests where superseded_by is null and "
        "load_id = $load_id and date not in (from dates) order by date, request_id",
        load_id=load_id,
    )
    if left.height:
        message = (
            f"load {load_id} read it with other dates, and its {named(left, 3)} are still there."
        )
        batch.layout.say("other_dates", message, f"If those are wrong, run: rvrp undo {load_id}")
