"""What a file holds, going by its headers."""

from collections.abc import Collection
from pathlib import Path
from typing import Literal

from rvrp.tasks.ingestion.columns import Is, Kind, Schema
from rvrp.tasks.ingestion.headers import STRONG, candidates, is_without_orders
from rvrp.tasks.ingestion.layouts import path_of
from rvrp.tasks.ingestion.reading.shapes import sample_of
from rvrp.tasks.ingestion.reading.spans import hours_by_weekday
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import meanings_of, plain
from rvrp.tasks.ingestion.schemas import COURIERS, CUSTOMERS, DEPOTS, REQUESTS, TABLES
from rvrp.tasks.workspace import Workspace

FileKind = Literal["depots", "couriers", "customers", "dated", "undated", "no orders"]
LISTS: tuple[FileKind, ...] = ("depots", "couriers", "customers")  # in the order to load them
_ONLY_OF_ORDERS = {"date", "request_id", "customer_id", "service_minutes"}
_ONLY_OF_FLEETS = {"courier", "vehicle", "depot", "shift", "capacity", "break", "off", "weekday"}


def recognise(tables: list[Table], workspace: Workspace, couriers: Collection[str]) -> FileKind:
    """A file holds orders unless it is plainly a list. In a workbook of both, the orders count."""
    sheets = [
        (_list_in(own, workspace, couriers), _found(own, REQUESTS, workspace), own)
        for own in tables
    ]
    kind, names, table = max(
        sheets, key=lambda own: (not own[0] and len(own[1]) > 2, bool(own[0]), len(own[1]))
    )
    if kind or is_without_orders(table):
        return kind or "no orders"
    return "dated" if "date" in names or not names else "undated"


def _found(table: Table, schema: Schema, workspace: Workspace) -> dict[str, str]:
    """By our name, the header that seems to hold it."""
    best = sorted(own for header in table.cells.columns for own in candidates(header, schema)[:1])
    is_needed = {
        name
        for name, own in schema.columns.items()
        if Is.REQUIRED in own.flags or own.kind is Kind.SPAN
    }
    names = {
        own.name: own.header
        for own in reversed(best)
        if own.tier <= STRONG or own.name in is_needed or meanings_of(own.header) == {"order"}
    }
    mapped = {
        plain(h): name
        for name, h in workspace.settings.ingest.columns.items()
        if schema.declared(name)
    }
    return names | {mapped[plain(h)]: h for h in table.cells.columns if plain(h) in mapped}


def _list_in(table: Table, workspace: Workspace, couriers: Collection[str]) -> FileKind | None:
    saved = [
        name for name, own in TABLES.items() if path_of(workspace.readings, own, table).exists()
    ]
    if len(saved) == 1 and saved[0] in LISTS:
        return next(kind for kind in LISTS if kind == saved[0])
    depots, fleet, customers, orders = (
        _found(table, own, workspace) for own in (DEPOTS, COURIERS, CUSTOMERS, REQUESTS)
    )
    named = meanings_of(Path(table.name).stem)
    if _is_fleet(table, orders, fleet, couriers):
        return "couriers"
    if {"date", "request_id", "demand"} & orders.keys() or "order" in named:
        return None
    hours = (
        sample_of(table.cells[customers["opening_hours"]]) if "opening_hours" in customers else ()
    )
    if "customer_id" in customers and (
        "customer" in named or (not saved and any(map(hours_by_weekday, hours)))
    ):
        return "customers"
    is_bare = len(depots) >= table.cells.width - 1 and "customer_id" not in orders
    return (
        "depots"
        if is_bare and "depot_id" in depots and "depot" in named | meanings_of(depots["depot_id"])
        else None
    )


def _is_fleet(
    table: Table, orders: dict[str, str], fleet: dict[str, str], couriers: Collection[str]
) -> bool:
    """Both kinds may have an id, a place, a start and an end. A fleet replaces the one that there
    is, so it takes two signs. Where the columns leave a doubt, the name couriers* settles it."""
    is_of_orders = bool(
        {orders[name] for name in _ONLY_OF_ORDERS & orders.keys()} - set(fleet.values())
    )
    if Path(table.name).name.lower().startswith("couriers"):
        return not is_of_orders or not fleet.keys().isdisjoint({"shift_start", "shift"})
    if is_of_orders or "courier_id" not in fleet:
        return False
    signs = sum(bool(meanings_of(header) & _ONLY_OF_FLEETS) for header in fleet.values())
    shifts = table.cells.select(
        {fleet[n] for n in ("courier_id", "weekdays", "date") if n in fleet}
    )
    if shifts.is_duplicated().any():  # as the drivers of orders do
        return signs > 2
    ids = set(table.cells[fleet["courier_id"]])
    has_one_depot = (
        "depot_lat" in fleet and table.cells[fleet["depot_lat"]].n_unique() == 1 < shifts.height
    )
    return signs + (2 * len(ids.intersection(couriers)) > len(ids)) + has_one_depot >= 2
