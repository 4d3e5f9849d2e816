"""Saying which stored orders a file changed, and which it may have meant to."""

import json
import shlex
from collections.abc import Iterator

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.request_changes import Changes
from rvrp.tasks.ingestion.request_updates import KEY, VALUES, is_a_place, was
from rvrp.tasks.workspace import counted, some_of
from rvrp.tasks.workspace.ledger import named

_GIVE_NUMBERS = "Order numbers in the files would settle it."


def tally(changes: Changes) -> str:
    rows = changes.rows.filter("is_known")
    if rows.is_empty():
        return ""
    changed = rows.filter(~pl.col("is_unchanged"))
    is_result = pl.col("planned_line").is_not_null()
    results, others = changed.filter(is_result).height, changed.filter(~is_result)
    updated = int(others["is_update"].sum())
    counts = {
        "replace earlier rows": others.height - updated,
        "update only their own columns": updated,
        "are results, which leave the routes as planned": results,
        "were known": rows.height - changed.height,
    }
    return f" {'; '.join(f'{count:,} {what}' for what, count in counts.items() if count)}."


def on_changes(changes: Changes) -> Iterator[str]:
    changed = changes.rows.filter("is_known", ~pl.col("is_unchanged"))
    yield from _blanked(changed)
    is_other = (pl.col("customer_id") != was("customer_id")) & ~is_a_place(was("customer_id"))
    others = changed.filter(is_other)
    for line, key, now, then in others["line", "request_id", "customer_id", "customer_id_was"][
        :1
    ].rows():
        yield (
            f"line {line}: request {key} was customer {then}'s and is now {now}'s "
            f"({counted(others.height, 'such request')}). If these are different orders, run rvrp "
            "undo and give them numbers of their own."
        )
    if (loose := changed.filter(how="loosely")).height:
        yield f"line {loose['line'][0]}: taken as corrections of {named(loose)}. {_GIVE_NUMBERS}"
    if (alone := changes.rows.filter(how="alone")).height:
        yield (
            f"line {alone['line'][0]}: the same in every column as {named(alone)}, and not added "
            f"again. {_GIVE_NUMBERS}"
        )
    if (late := changed.filter("changes_rules", pl.col("planned_line").is_not_null())).height:
        yield (
            f"line {late['line'][0]}: beside results it changes the customer, window, load or "
            f"another rule of {named(late, 3)}. Routes keep to what was planned; to change that, "
            "load the rows without results."
        )
    if (weighed := changed.filter("is_weighed")).height:
        yield (
            f"line {weighed['line'][0]}: the loads beside its results are taken as served_demand "
            f"and served_pickup, for {named(weighed, 3)}. What was ordered stays. To correct an "
            "order, load its row without results."
        )
    if changes.cancelled.height:
        yield f"its marks cancel {named(changes.cancelled)}."
    if changes.misread.height:
        yield f"as it is read now, it no longer holds {named(changes.misread)}: cancelled."
    yield from _on_cancelled(changes)


def _blanked(changed: pl.DataFrame) -> Iterator[str]:
    is_blanked = {name: pl.col(name).is_null() & was(name).is_not_null() for name in VALUES}
    lines = {name: changed.filter(test)["line"].to_list() for name, test in is_blanked.items()}
    extras = changed.filter(was("extra").is_not_null(), pl.col("extra").ne_missing(was("extra")))
    for line, earlier, later in extras["line", "extra_was", "extra"].iter_rows():
        cells = json.loads(later or "{}")
        for header, cell in json.loads(earlier).items():
            if cell is not None and cells.get(header) is None:
                lines.setdefault(f"'{header}'", []).append(line)
    if lines := {name: found for name, found in lines.items() if found}:
        rows = changed.filter(
            pl.col("line").is_in(sorted({n for ns in lines.values() for n in ns}))
        )
        yield (
            f"line {rows['line'][0]}: it blanked {some_of(list(lines), 20)}, which had been "
            f"filled, in {named(rows, 3)}. To take that back: rvrp undo"
        )


def _on_cancelled(changes: Changes) -> Iterator[str]:
    for (load_id,), rows in changes.still_cancelled.group_by(
        was("cancelled_by"), maintain_order=True
    ):
        yield (
            f"line {rows['line'][0]}: not loaded, because rvrp cancel took them out and their rows "
            f"have not changed: {named(rows)}. To bring them back: rvrp undo {load_id}"
        )
    if (back := changes.rows.filter(was("cancelled_by").is_not_null())).height:
        yield (
            f"line {back['line'][0]}: it brings back {named(back)}, whose rows have changed since "
            "rvrp cancel. If they are still cancelled, cancel them again."
        )


def on_unlisted(changes: Changes) -> Iterator[str]:
    """For a file that cancels nothing by leaving it out."""
    unlisted = changes.unlisted.filter(pl.col("carried_from").is_null())
    if unlisted.is_empty() or changes.validated.headers.only_updates:
        return
    rows = changes.rows.filter(~pl.col("reports"))
    if (omitted := _omitted(rows.filter("is_known"), unlisted)).height:
        yield (
            f"it repeats most of a day's orders, but omits {named(omitted)}. They stay. If "
            "they are cancelled, use rvrp cancel or load the file with --replace; for the inbox, "
            "set nightly.replace = true."
        )
    theirs = unlisted.select("date", "customer_id", other="request_id", other_batch="batch")
    twins = changes.rows.filter(~pl.col("is_known")).join(theirs, on=["date", "customer_id"])
    twins = twins.filter(pl.coalesce("batch", "other_batch").is_not_null()).sort("line", "other")
    if twins.height:
        first, added = twins.row(0, named=True), twins.unique("line", maintain_order=True)
        earlier = twins.select("date", request_id="other").unique(maintain_order=True)
        yield (
            f"line {first['line']}: added {named(added)} beside the same customer's "
            f"{named(earlier)}. Both are kept. If it is one order, run: rvrp cancel "
            f"{first['date']} {shlex.quote(first['other'])}. {_GIVE_NUMBERS}"
        )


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


def on_other_dates(warehouse: Warehouse, load_id: int, changes: Changes) -> Iterator[str]:
    twice = warehouse.frame("ingestion/open_twice.sql", load_id=load_id)
    if (~twice["is_same_customer"]).sum() > max(1, changes.rows.height / 2):
        twice = twice.filter("is_same_customer")  # the numbers begin anew each day
    for key, line, _, other, _ in twice.head(1).rows():
        yield (
            f"line {line}: also open on another date: "
            f"{named(twice.select('request_id', date='other_date'))}. Both are kept. If the order "
            f"has moved, run: rvrp cancel {other} {shlex.quote(key)}"
        )


def on_other_reading(warehouse: Warehouse, load_id: int) -> Iterator[str]:
    # The load's current requests that are not on one of the dates in `dates`.
    if (
        left := warehouse.frame(
            "select date, request_id from store.requests where superseded_by is null and "
            "load_id = $load_id and date not in (from dates) order by date, request_id",
            load_id=load_id,
        )
    ).height:
        yield (
            f"load {load_id} read the same file with other dates, and its {named(left, 3)} are "
            f"still there. If those dates are wrong, run: rvrp undo {load_id}"
        )
