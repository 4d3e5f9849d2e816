"""What only a map tells of a day's routes: each leg's streets, and the stops that are cut off."""

from collections.abc import Collection

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.geo.travel.map_roads import Roads
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.route_days import Routed
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.workspace import Summary, alarm, counted, some_of

_A_WALK_METRES = 100.0  # a longer one is told at night too


def store_streets(
    warehouse: Warehouse,
    run_id: int,
    day: StoredDay,
    routed: Routed,
    roads: Roads,
    only: Collection[str] | None = None,
) -> Summary:
    if routed.fleet is None:
        return Summary()
    paths = [
        (route.courier, leg, path)
        for k, route in enumerate(routed.schedule.routes)
        if route.visits and (only is None or route.courier in only)
        for leg, path in enumerate(roads.paths(_waypoints(day, routed.fleet, k, route)))
    ]
    legs = [
        {
            "courier_id": courier,
            "leg": leg,
            "lons": [p[0] for p in path],
            "lats": [p[1] for p in path],
        }
        for courier, leg, path in paths
        if path
    ]
    warehouse.append(
        "schedule_legs", pl.DataFrame([{"run_id": run_id, "date": day.date} | leg for leg in legs])
    )
    summary = _on_cut_off(day, routed, routed.fleet, roads) if only is None else Summary()
    if straight := len(paths) - len(legs):
        summary.warnings.append(
            f"OSRM gave no streets for {counted(straight, 'leg')} of {day.date}, so a straight "
            "line is drawn."
        )
    return summary


def _waypoints(day: StoredDay, fleet: model.Fleet, k: int, route: model.Route) -> model.Places:
    everywhere = model.Places.join(day.requests.places, fleet.depots, fleet.ends)
    depot = len(day.requests) + k
    calls = [call.request if isinstance(call, model.Visit) else depot for call in route.calls]
    end = [depot + len(fleet.depots)] if fleet.returns[k] else []
    return everywhere.take(np.array([depot, *calls, *end]))


def _on_cut_off(day: StoredDay, routed: Routed, fleet: model.Fleet, roads: Roads) -> Summary:
    names, unserved = day.rows["request_id"], routed.schedule.unserved
    summary = Summary()
    if lost := [
        names[row] for row, why in sorted(unserved.items()) if why == model.Reason.UNREACHABLE
    ]:
        summary.add(
            alarm(
                f"Unserved on {day.date}, as the road is cut off from the depot's on the map: "
                f"{some_of(lost, 10)}. Move such a stop to where a vehicle can get, with rvrp "
                "locate or in its file."
            )
        )
    stops, depots = roads.cut_off(day.requests.places), roads.cut_off(fleet.depots)
    gaps = {names[row]: metres for row, metres in stops.items() if row not in unserved}
    gaps |= {f"the depot of {fleet.couriers[k]}": metres for k, metres in depots.items()}
    if gaps:
        listed = [f"{name} ({gaps[name]:.0f} m)" for name in sorted(gaps, key=lambda n: -gaps[n])]
        warning = (
            f"On a cut-off piece of road on {day.date}: {some_of(listed, 10)}. Routes come only "
            "that near, and allow no time for the rest of the way."
        )
        summary.add(
            alarm(warning) if max(gaps.values()) > _A_WALK_METRES else Summary(warnings=[warning])
        )
    return summary
