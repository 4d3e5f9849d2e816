"""PyVRP's dialect of VRPLIB, for fleets, as one of the pipeline's days."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rvrp_model as model
from rvrp_model.problem import RELOAD

Floats = NDArray[np.float64]

# Each has a row for each vehicle. The lists may hold any number of nodes.
VEHICLE_LISTS = {"VEHICLES_ALLOWED_CLIENTS", "VEHICLES_RELOAD_DEPOT"}
VEHICLE_AMOUNTS = {
    "VEHICLES_MAX_DURATION",
    "VEHICLES_MAX_RELOADS",
    "VEHICLES_FIXED_COST",
    "VEHICLES_UNIT_DISTANCE_COST",
}
VEHICLE_SECTIONS = {"CAPACITY", "VEHICLES_DEPOT", *VEHICLE_LISTS, *VEHICLE_AMOUNTS}
_NEVER = 1e9  # the end of a shift where the file has no windows


@dataclass(frozen=True, eq=False)
class FleetInstance:
    """A fleet's instance as a day.

    As in a .sol file, the depots are numbered from 0, and the clients after them.
    """

    name: str
    day: model.Day
    depots: int
    depot_of: list[int]  # by vehicle
    coordinates: Floats | None
    warnings: list[str]

    def numbered(self, vehicle: int, order: list[int]) -> list[int]:
        depot = self.depot_of[vehicle]
        return [depot if stop == RELOAD else self.depots + stop for stop in order]


def has_fleet_rules(data: Mapping[str, Any]) -> bool:
    has_sections = bool(data.get("by_vehicle")) or bool({"release_time", "backhaul"} & data.keys())
    return has_sections or np.size(data.get("depot", 0)) > 1


def fleet_instance(
    name: str, data: Mapping[str, Any], order: list[int], cost: Floats, *, is_open: bool
) -> FleetInstance:
    """Build the day.

    `order` has the file's nodes with the depots first, and `cost` is in that order.
    """
    depots, given = np.size(data.get("depot", 0)), data["by_vehicle"]
    vehicles = int(data.get("vehicles", len(order) - depots))
    number = {node + 1: n for n, node in enumerate(order)}

    def by_node(key: str, missing: Any) -> Floats:
        values = np.broadcast_to(data.get(key, missing), (len(order), *np.shape(missing)))
        return np.asarray(values, np.float64)[order]

    def by_vehicle(key: str, missing: float) -> Floats:
        return np.ravel(given.get(key, [missing] * vehicles)).astype(np.float64)

    if depots > 1 and by_node("demand", 0)[:depots].any():
        raise ValueError("DEPOT_SECTION must name one node, or else only nodes with no demand")
    if "distance" in data:
        raise ValueError("for a fleet, give the limit as VEHICLES_MAX_DURATION, not as DISTANCE")
    homes = [number[int(node)] for node in by_vehicle("VEHICLES_DEPOT", order[0] + 1)]
    reloads_at = [
        {number[int(n)] for n in row} for row in given.get("VEHICLES_RELOAD_DEPOT", [[]] * vehicles)
    ]
    if max(homes) >= depots or any(
        own and home not in own for home, own in zip(homes, reloads_at, strict=True)
    ):
        raise ValueError("each vehicle must start at a depot, and reload at its own if at any")
    hours, clients = by_node("time_window", [0, _NEVER]), range(depots, len(order))
    allowed = given.get("VEHICLES_ALLOWED_CLIENTS")
    requests = model.Requests(
        model.Places([str(n) for n in clients], np.nan, np.nan),
        earliest=hours[depots:, 0],
        latest=hours[depots:, 1],
        service=by_node("service_time", 0)[depots:],
        demand=by_node("demand", 0)[depots:],
        pickup=by_node("backhaul", 0)[depots:],
        ready_at=by_node("release_time", 0)[depots:],
        skills=allowed and [[str(n)] for n in clients],
        hard_deadlines=True,
    )
    has_costs = bool({"VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"} & given.keys())
    fleet = model.Fleet(
        [str(vehicle + 1) for vehicle in range(vehicles)],
        model.Places([str(home) for home in homes], np.nan, np.nan),
        shift_start=hours[homes, 0],
        shift_end=hours[homes, 1],
        capacity=by_vehicle("CAPACITY", data.get("capacity", np.inf)),
        skills=allowed and [[str(number[int(node)]) for node in row] for row in allowed],
        flexible_departure="VEHICLES_MAX_DURATION" in given,
        max_trips=np.where(
            list(map(bool, reloads_at)), by_vehicle("VEHICLES_MAX_RELOADS", np.inf) + 1, 1
        ),
        returns=not is_open,
        max_duty_minutes=by_vehicle("VEHICLES_MAX_DURATION", np.inf),
        fixed_cost=by_vehicle("VEHICLES_FIXED_COST", 0),
        cost_per_km=by_vehicle("VEHICLES_UNIT_DISTANCE_COST", has_costs),
    )
    nodes = [*clients, *homes * (1 + is_open)]
    matrix = cost[np.ix_(nodes, nodes)]
    np.fill_diagonal(matrix, 0.0)
    points = data.get("node_coord", data.get("display_data"))
    warnings = ["Each vehicle reloads only at its own depot, though the file allows others."]
    return FleetInstance(
        name,
        model.Day(requests, fleet, matrix, matrix if has_costs else None),
        depots,
        homes,
        None if points is None else points[order],
        warnings * any(len(own) > 1 for own in reloads_at),
    )
