"""Whether the stored requests and the fleet fit each other."""

from collections.abc import Iterator

from rvrp.findings import Finding, refusal
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import quantities
from rvrp.tasks.workspace import IngestSettings, counted, setting_line, some_of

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
    "crowded pair": "is one of more than two in pair {names}, which stay unserved until each "
    "pick-up and its drop have a pair of their own",
    "pair with no pickup": "is in a pair with no pickup, which stays unserved: pair {names}",
    "pair of pickups": "is in a pair with two pickups, which stays unserved: pair {names}",
    "shut": "is on a day when its customer is shut, and stays unserved: {names}",
    "window when shut": "has a window of its own on a day when its customer is shut: {names}",
    "windows": "has windows of which none overlaps a shift of that day",
}


def on_misfits(warehouse: Warehouse, run_id: int, is_new_fleet: bool) -> Iterator[Finding]:
    """Name the requests that cannot be served as they stand: the run's, or all under a new
    fleet.
    """
    scope = {"run_id": run_id, "is_new_fleet": is_new_fleet}
    if (days := warehouse.row("ingestion/days_to_fit.sql", **scope))["first"] is None:
        return
    in_use, days = warehouse.row("ingestion/rules_in_use.sql"), days | {"as_planned": False}
    for query in ("infeasible_requests", "infeasible_by_rule")[: 2 if in_use["may_misfit"] else 1]:
        for row in warehouse.rows(f"ingestion/{query}.sql", **scope, **days):
            ends = {end: f"{row[end]:%H:%M}" if row[end] else "" for end in ("earliest", "latest")}
            what = _WORDING[row["rule"]].format(**ends, names=some_of(row["details"], 10))
            message = (
                f"request {row['request_id']} {what} ({counted(row['requests'], 'such request')})."
            )
            code, remedy = f"misfit_{row['rule'].replace(' ', '_')}", "Correct the files."
            yield Finding(code, "warning", message, row["file"], row["line"], remedy)
    if in_use["has_named_loads"] and (
        unused := warehouse.rows("ingestion/unused_capacities.sql", **days)
    ):
        message = (
            f"No request of these days has a load for {some_of([c['name'] for c in unused], 10)}."
        )
        remedy = "A capacity_NAME limits the demand_NAME and pickup_NAME of the same NAME."
        yield Finding("unused_capacity", "warning", message, remedy=remedy)


def on_units(warehouse: Warehouse, run_id: int, settings: IngestSettings) -> Iterator[Finding]:
    """Say what is converted, and refuse to compare loads and capacities of different units."""
    for found in warehouse.rows("ingestion/units.sql", run_id=run_id):
        orders, fleet = found["orders"], found["fleet"] or ""
        held = fleet or found["usual"] or ""  # with no unit, it is in that of the first loads
        differ = found["is_one_kind"] and orders and held and not quantities.factor(orders, held)
        if orders != fleet and quantities.factor(orders, fleet):
            yield Finding(
                "converted", "note", f"Capacities are converted from {fleet} to {orders}."
            )
        elif differ or {orders, fleet} == {"", "t"}:
            held, same = (
                (held, {f"demand_{held}": found["header"]})
                if held != orders
                else ("", {f"capacity_{orders}": found["fleet_header"]})
            )
            message = f"its loads are in {orders or 'no unit'}, and capacities in {held or 'none'}."
            remedy = (
                "Nothing was loaded. Name each unit in both files' headers, as in demand_pallets "
                "and capacity_pallets. If they are one unit, put this line in rvrp.toml and load "
                f"both files:\n  {setting_line('ingest.columns', settings.columns | same)}"
            )
            raise refusal("units_differ", message, found["file"], None, remedy)
