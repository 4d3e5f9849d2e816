"""What a file holds, going by its headers: a fleet, or orders with or without their dates."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from rvrp import InputError
from rvrp.tasks.ingestion.headers import found_by_header
from rvrp.tasks.ingestion.reading.columns import HeaderFinder
from rvrp.tasks.ingestion.reading.table import Table, read_table
from rvrp.tasks.ingestion.reading.words import meanings_of
from rvrp.tasks.ingestion.schemas import COURIERS, REQUESTS, Layout
from rvrp.tasks.workspace import IngestSettings

FileKind = Literal["fleet", "dated", "undated", "no orders"]

_ONLY_OF_ORDERS = {"date", "request_id", "customer_id", "service_minutes"}
_ONLY_OF_FLEETS = {"courier", "vehicle", "depot", "shift", "capacity", "break", "off", "weekday"}


def recognise(path: Path, settings: IngestSettings, couriers: set[str]) -> FileKind:
    """Both kinds may have an id, a place, a start and an end. A fleet replaces the one that there
    is, so it takes two signs. Where the columns leave a doubt, the name couriers* settles it."""
    table, found = _read(path, REQUESTS, settings)
    if _is_fleet(path, table, found, settings, couriers):
        return "fleet"
    if table and table.cells.is_empty():
        return "no orders"
    return "dated" if "date" in found or not found else "undated"


def _is_fleet(
    path: Path,
    as_orders: Table | None,
    of_orders: dict[str, str],
    settings: IngestSettings,
    couriers: set[str],
) -> bool:
    is_named = path.name.lower().startswith("couriers")
    telling = {of_orders[name] for name in _ONLY_OF_ORDERS & of_orders.keys()}
    if as_orders and not is_named:  # spares most files of orders a second reading
        claimed = found_by_header(as_orders, COURIERS, settings).values()
        if telling.difference(claimed):
            return False
    table, found = _read(path, COURIERS, settings)
    is_of_orders = bool(telling.difference(found.values()))
    if is_named:
        return not is_of_orders or not found.keys().isdisjoint({"shift_start", "shift"})
    if not table or is_of_orders or "courier_id" not in found:
        return False
    # In a workbook with a sheet of each, the orders count.
    if as_orders and as_orders.cells.columns != table.cells.columns and "lat" in of_orders:
        return False
    return _signs_of_a_fleet(table, found, couriers) >= 2


def _read(
    path: Path, layout: Layout, settings: IngestSettings
) -> tuple[Table | None, dict[str, str]]:
    with suppress(InputError):  # loading it will say why
        table = read_table(path, HeaderFinder(layout.headed, settings.columns), settings)
        return table, found_by_header(table, layout, settings)
    return None, {}


def _signs_of_a_fleet(table: Table, found: dict[str, str], couriers: set[str]) -> int:
    signs = sum(bool(meanings_of(header) & _ONLY_OF_FLEETS) for header in found.values())
    ids = table.cells[found["courier_id"]]
    shifts = table.cells.select({found[n] for n in ("courier_id", "weekdays") if n in found})
    if shifts.is_duplicated().any():  # as the drivers of orders do
        return signs - 1
    ids = ids.unique()
    is_known = 2 * len(couriers.intersection(ids)) > len(ids)
    depots = table.cells[found["depot_lat"]].n_unique() if "depot_lat" in found else 0
    return signs + is_known + (depots == 1 and shifts.height > 1)
