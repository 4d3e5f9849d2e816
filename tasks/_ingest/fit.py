"""Warnings of requests that the fleet cannot serve as they stand."""

from collections.abc import Iterator

from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks._workspace import Summary, counted, some_of

_MISFITS = {
    "window": "has the window {earliest}-{latest}, which no shift of that day overlaps",
    "skills": "needs skills that no courier has: {names}",
    "pin": "is pinned to nobody in the fleet: {names}",
    "load": "is heavier than every vehicle's capacity; are both in one unit",
}


def fit_warnings(warehouse: Warehouse, run_id: int, is_new_fleet: bool) -> Iterator[str]:
    scope = {"run_id": run_id, "is_new_fleet": is_new_fleet}
    if (days := warehouse.row("days_to_fit", **scope))["first"] is None:
        return
    for row in warehouse.rows("misfits", **scope, **days, as_planned=False):
        ends = {end: f"{row[end]:%H:%M}" if row[end] else "" for end in ("earliest", "latest")}
        what = _MISFITS[row["misfit"]].format(**ends, names=some_of(row["details"], 10))
        yield (
            f"{row['file']}, line {row['line']}: request {row['request_id']} {what} "
            f"({counted(row['requests'], 'such request')}). Correct the requests or the couriers."
        )


def on_units(warehouse: Warehouse) -> Summary:
    units = warehouse.row("units")
    orders, fleet = units["orders"], units["fleet"]
    if orders == fleet or not units["has_both"]:
        return Summary()
    if {orders, fleet} <= KILOGRAMS_IN.keys():
        return Summary(
            lines=[f"Capacities are converted from {fleet} to {orders}, as the loads are."]
        )
    if (orders and fleet) or "t" in (orders, fleet):
        warning = (
            f"The headers give loads in {orders or 'no unit'} and capacities in "
            f"{fleet or 'no unit'}, and the numbers are compared as they are. Give both in one "
            "unit, or as weights with kg, t or lb in both headers."
        )
        return Summary(warnings=[warning])
    return Summary()
