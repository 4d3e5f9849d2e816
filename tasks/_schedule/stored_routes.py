"""A day's routes into the warehouse, and out again."""

from collections import defaultdict

import polars as pl

from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._inputs import StoredDay
from rvrp.tasks._solving import Routed


def store_routes(
    warehouse: Warehouse, run_id: int, plan_id: int | None, day: StoredDay, routed: Routed
) -> None:
    keys = {"run_id": run_id, "date": day.date}
    minute, shift = routed.clock_change or (None, None)
    clock = {"clock_change_minute": minute, "clock_shift_minutes": shift}
    warehouse.append_row("schedules", keys | clock | {"plan_id": plan_id})
    versions = day.rows.select("load_id", "line").to_dicts()
    unserved = [
        versions[i] | {"reason": why.value, "short_of": routed.shortages.get(i)}
        for i, why in routed.schedule.unserved.items()
    ]
    tables = {
        "schedule_routes": _routes(routed),
        "schedule_stops": _stops(routed, versions),
        "unserved": unserved,
    }
    for table, rows in tables.items():
        frame = pl.DataFrame([keys | row for row in rows], infer_schema_length=None)
        warehouse.append(table, frame.fill_nan(None))


def published_routes(warehouse: Warehouse, day: StoredDay) -> dict[str, list[int]] | None:
    """Each courier's rows of the day, less those whose place or window has changed since."""
    if not warehouse.rows("schedule_of_day", date=day.date):
        return None
    row, routes = {key: i for i, key in enumerate(day.rows["request_id"])}, defaultdict(list)
    for courier, request in warehouse.frame("standing_stops", date=day.date).rows():
        routes[courier].append(row[request])
    return dict(routes)


def published_departures(warehouse: Warehouse, day: StoredDay) -> dict[str, float]:
    return dict(warehouse.frame("standing_departures", date=day.date).rows())


def _routes(routed: Routed) -> list[dict[str, object]]:
    if routed.fleet is None or routed.forecast is None:
        return []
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
        }
        for k, route in enumerate(routed.schedule.routes)
    ]


def _stops(routed: Routed, versions: list[dict[str, object]]) -> list[dict[str, object]]:
    if routed.forecast is None:
        return []
    return [
        {
            "courier_id": route.courier,
            "sequence": sequence,
            **versions[visit.request],
            "arrival_minute": visit.arrival,
            "start_minute": visit.start,
            "departure_minute": visit.departure,
            "drive_minutes": visit.drive,
            "wait_minutes": visit.wait,
            "late_minutes": visit.late,
            "on_time_probability": routed.forecast.on_time[visit.request],
            "promised_from_minute": routed.forecast.start_from[visit.request],
            "promised_until_minute": routed.forecast.start_until[visit.request],
        }
        for route in routed.schedule.routes
        for sequence, visit in enumerate(route.visits, start=1)
    ]
