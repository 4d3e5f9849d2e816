"""A day's routes into the warehouse."""

import math
from collections.abc import Collection, Iterator

import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.route_days import Routed
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp_model.routes import Reload, Tally

Row = dict[str, object]
_MAPS = ("first_loads", "peak_loads", "loads_after", "estimated_demands", "estimated_pickups")


def store_routes(
    warehouse: Warehouse,
    run_id: int,
    plan_id: int | None,
    day: StoredDay,
    routed: Routed,
    inputs: RoutingInputs,
    only: Collection[str] | None = None,
) -> None:
    """Store a day's routes.

    With `only`, just the routes of those couriers, and no unserved requests.
    """
    multipliers, now = inputs.multipliers, inputs.underway.now
    keys = {"run_id": run_id, "date": day.date}
    minute, shift = routed.clock_change or (None, None)
    clock = {"clock_change_minute": minute, "clock_shift_minutes": shift}
    pressed = (
        {"courier_pressure": multipliers.courier, "time_pressure": multipliers.time}
        if multipliers
        else {}
    )
    made = {"plan_id": plan_id, "now_minute": now if math.isfinite(now) else None}
    rough = {"has_rough_times": bool(routed.fleet and routed.fleet.traffic.is_rough)}
    warehouse.append_row("schedules", keys | clock | pressed | made | rough)
    versions = day.rows.select("load_id", "line").to_dicts()
    unserved = [
        versions[i] | {"reason": why.value, "short_of": routed.shortages.get(i)}
        for i, why in routed.schedule.unserved.items()
    ]
    estimates, kinds = _estimates(routed), warehouse.row("from internal.load_kinds")
    unchecked = set(day.rows["is_load_unknown"].arg_true()) - estimates.keys()
    own = [version | estimates.get(row, {}) for row, version in enumerate(versions)]
    tables = {
        "schedule_routes": _routes(routed, kinds["main_kind"], unchecked),
        "schedule_stops": _stops(routed, own, inputs.underway.fixed),
        "schedule_reloads": _reloads(routed),
        "unserved": unserved,
    }
    for table, rows in tables.items():
        chosen = [keys | row for row in rows if only is None or row.get("courier_id") in only]
        frame = pl.DataFrame(chosen, infer_schema_length=None)
        warehouse.append(table, frame.fill_nan(None), [name for name in _MAPS if name in frame])


def _estimates(routed: Routed) -> dict[int, Row]:
    """The columns of each request whose load is an estimate."""
    if (requests := routed.requests) is None:
        return {}
    ways = {
        "estimated_demands": {"": requests.demand, **requests.demands},
        "estimated_pickups": {"": requests.pickup, **requests.pickups},
    }
    return {
        row: {
            name: [{"key": kind, "value": float(own[row])} for kind, own in kinds.items()]
            for name, kinds in ways.items()
        }
        for row in routed.estimated_rows()
    }


def _routes(routed: Routed, load_kind: str | None, unchecked: set[int]) -> list[Row]:
    if routed.fleet is None or routed.forecast is None:
        return []
    is_known = [unchecked.isdisjoint(order) for order in routed.schedule.stop_lists]
    has_chance = routed.fleet.is_limited & is_known
    return [
        {
            "courier_id": route.courier,
            "depot_lat": routed.fleet.depots.lat[k],
            "depot_lon": routed.fleet.depots.lon[k],
            "stops": len(route.visits),
            "start_minute": route.start,
            "return_minute": route.finish,
            "drive_minutes": route.drive,
            "wait_minutes": float(route.wait),
            "late_minutes": float(route.late),
            "load": route.load,
            "break_start_minute": route.break_start,
            "break_minutes": route.break_minutes,
            "overtime_probability": routed.forecast.overtime[k],
            "kilometres": tally.kilometres,
            "cost": tally.cost,
            "trips": route.visits[-1].trip if route.visits else 0,
            "returns": bool(routed.fleet.returns[k]),
            "end_lat": routed.fleet.ends.lat[k] if routed.fleet.returns[k] else math.nan,
            "end_lon": routed.fleet.ends.lon[k] if routed.fleet.returns[k] else math.nan,
            "first_loads": _on_board(tally, 0),
            "peak_loads": _on_board(tally, slice(None)),
            "load_kind": load_kind,
            "vehicle": str(routed.fleet.vehicles[k]) or None,
            "expected_load": routed.risks[k].expected_load if is_known[k] else math.nan,
            "overload_probability": routed.risks[k].overload_probability
            if has_chance[k]
            else math.nan,
        }
        for k, (route, tally) in enumerate(zip(routed.schedule.routes, routed.tallies, strict=True))
    ]


def _stops(routed: Routed, versions: list[Row], fixed: Collection[int]) -> list[Row]:
    if routed.forecast is None:
        return []
    return [
        {
            **row,
            **versions[call.request],
            "sequence": leg + 2 - call.trip,
            "late_minutes": call.late,
            "late_cause": str(routed.late_causes.get(call.request, "")) or None,
            "on_time_probability": routed.forecast.on_time[call.request],
            "promised_from_minute": routed.forecast.start_from[call.request],
            "promised_until_minute": routed.forecast.start_until[call.request],
            "kilometres": float(tally.legs[leg]),
            "is_fixed": call.request in fixed,
        }
        for call, tally, leg, row in _calls(routed)
        if isinstance(call, model.Visit)
    ]


def _reloads(routed: Routed) -> list[Row]:
    return [row for call, _, _, row in _calls(routed) if isinstance(call, Reload)]


def _calls(routed: Routed) -> Iterator[tuple[model.Visit | Reload, Tally, int, Row]]:
    """The rows of the stops and reloads, each with its route's tally and its leg."""
    for route, tally in zip(routed.schedule.routes, routed.tallies, strict=True):
        for leg, call in enumerate(route.calls):
            row: Row = {
                "courier_id": route.courier,
                "trip": call.trip,
                "arrival_minute": call.arrival,
                "start_minute": call.start,
                "departure_minute": call.departure,
                "drive_minutes": call.drive,
                "wait_minutes": call.wait,
                "load_after": float(tally.loads[""][leg + 1]),
                "loads_after": _on_board(tally, leg + 1),
            }
            yield call, tally, leg, row


def _on_board(tally: Tally, legs: int | slice) -> list[Row]:
    """The highest load of each kind on those legs."""
    return [{"key": kind, "value": float(on[legs].max())} for kind, on in tally.loads.items()]
