"""Warnings of requests that the fleet cannot serve as they stand."""

from collections.abc import Iterator

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks.workspace import Summary, counted, some_of

_WORDING = {
    "window": "has the window {earliest}-{latest}, which no shift of that day overlaps",
    "skills": "needs skills that no courier has: {names}",
    "pin": "is pinned to nobody in the fleet: {names}",
    "load": "is heavier than every vehicle's capacity; are both in one unit",
    "named load": "has more {names} than any vehicle holds",
    "no capacity": "has a load for which no courier has a capacity, so nothing limits it: {names}",
    "unnamed load": "has a load with no name, which is taken to be the fleet's {names}",
    "no unnamed capacity": "has a load with no name, which none of the named capacities limits",
    "ready": "is not ready before its window or the day's last shift has ended",
    "half a pair": "has no other half on its day, and stays unserved without one: pair {names}",
    "crowded pair": "is one of more than two in a pair, which all stay unserved: pair {names}",
    "pair with no pickup": "is in a pair with no pickup, which stays unserved: pair {names}",
    "pair of pickups": "is in a pair with two pickups, which stays unserved: pair {names}",
    "windows": "has windows of which none overlaps a shift of that day",
}


def fit_warnings(warehouse: Warehouse, run_id: int, is_new_fleet: bool) -> Iterator[str]:
    scope = {"run_id": run_id, "is_new_fleet": is_new_fleet}
    if (days := warehouse.row("ingestion/days_to_fit.sql", **scope))["first"] is None:
        return
    in_use, days = warehouse.row("ingestion/rules_in_use.sql"), days | {"as_planned": False}
    queries = ["ingestion/infeasible_requests.sql"]
    if in_use["may_misfit"]:
        queries.append("ingestion/infeasible_by_rule.sql")
    for query in queries:
        for row in warehouse.rows(query, **scope, **days):
            ends = {end: f"{row[end]:%H:%M}" if row[end] else "" for end in ("earliest", "latest")}
            what = _WORDING[row["rule"]].format(**ends, names=some_of(row["details"], 10))
            yield (
                f"{row['file']}, line {row['line']}: request {row['request_id']} {what} "
                f"({counted(row['requests'], 'such request')}). Correct the requests or the "
                "couriers."
            )
    if in_use["has_named_loads"] and (
        unused := warehouse.rows("ingestion/unused_capacities.sql", **days)
    ):
        yield (
            f"No request of these days has a load for {some_of([c['name'] for c in unused], 10)}. "
            "A capacity_NAME limits the demand_NAME and pickup_NAME of the same NAME."
        )


def on_units(warehouse: Warehouse) -> Summary:
    units = warehouse.row("ingestion/units.sql")
    orders, fleet = units["orders"], units["fleet"]
    if orders == fleet or not units["has_both"]:
        return Summary()
    if {orders, fleet} <= KILOGRAMS_IN.keys():
        return Summary(
            lines=[f"Capacities are converted from {fleet} to {orders}, as the loads are."]
        )
    if (
        orders and fleet and warehouse.row("ingestion/rules_in_use.sql")["has_named_loads"]
    ):  # names decide
        return Summary()
    if (orders and fleet) or "t" in (orders, fleet):
        warning = (
            f"The headers give loads in {orders or 'no unit'} and capacities in "
            f"{fleet or 'no unit'}, and the numbers are compared as they are. Give both in one "
            "unit, or as weights with kg, t or lb in both headers."
        )
        return Summary(warnings=[warning])
    return Summary()
