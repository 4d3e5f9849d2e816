"""Cancelling requests by their keys."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from rvrp import InputError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import Summary, Workspace, as_stored, counted, ledger, some_of


def cancel_requests(
    workspace: Workspace, run_id: int, day: date, request_ids: Sequence[str]
) -> Summary:
    """Cancel these requests or, with no ids, the whole day. If one is unknown, none goes."""
    ids = [as_stored(key) for key in request_ids]
    with workspace.transaction() as warehouse:
        keys = warehouse.frame(
            "select date, request_id from store.requests where superseded_by is null and date "
            "= $date order by request_id",
            date=day,
        )
        if unknown := sorted(set(ids) - set(keys["request_id"])):
            raise _unknown(warehouse, day, unknown)
        if keys.is_empty():
            return Summary(lines=[f"There are no requests on {day}, so nothing changed."])
        keys = keys.filter(pl.col("request_id").is_in(ids)) if ids else keys
        load_id = ledger.add_load(warehouse, run_id, "cancellation", "rvrp cancel")
        ledger.withdraw(warehouse, keys, load_id)
        ledger.withdraw(
            warehouse,
            copies := warehouse.frame("scheduling/stale_copies.sql", first=day, last=day),
            load_id,
        )
        gone = pl.concat([keys, copies])
        line = (
            f"Cancelled {counted(gone.height, 'request')}: {ledger.named(gone)}. To take it back: "
            f"rvrp undo {load_id}"
        )
        return Summary(lines=[line], warnings=ledger.on_routes(warehouse, run_id, load_id))


def _unknown(warehouse: Warehouse, day: date, ids: list[str]) -> InputError:
    dates = [
        str(row["date"])
        for row in warehouse.rows(
            "select distinct date from store.requests where superseded_by is null and "
            "list_contains($ids, request_id) order by date desc",
            ids=ids,
        )
    ]
    elsewhere = f" (but there is on {some_of(dates)})" if dates else ""
    return InputError(
        f"There is no request {some_of(ids)} on {day}{elsewhere}, so nothing was cancelled. List "
        f"the day's with: rvrp sql \"from requests where date = '{day}'\""
    )
