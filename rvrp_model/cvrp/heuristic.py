"""The pipeline's search on a capacitated instance."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from rvrp_model.cvrp.instance import Instance, Routes
from rvrp_model.cvrp.savings import savings_routes
from rvrp_model.cvrp.uncertainty_sets import DemandSet
from rvrp_model.problem import Day, Fleet, LoadErrors, Places, Requests, Weights, goods_of
from rvrp_model.search import (
    Cooling,
    improve,
    pack_problem,
    proximity,
    with_cargo,
    with_couriers,
)

_COOLING = Cooling(iterations_per_stop=5000, hottest=0.6, coldest=0.01)
_HOT_UP_TO = 1000  # customers; a larger instance would not recover from melting its start


@dataclass(frozen=True)
class Budget:
    """`seconds` where that is set, and otherwise iterations in proportion to `effort`."""

    effort: float
    seconds: float | None

    def share(self, share: float) -> "Budget":
        return Budget(self.effort * share, self.seconds and self.seconds * share)

    def deadline(self) -> float:
        return time.monotonic() + (self.seconds or math.inf)


def search(
    instance: Instance, demand: DemandSet | None, budget: Budget, seed: int, start: Routes = ()
) -> list[list[int]]:
    """The routes with the fewest stops left out, then the least unmet demand, then least cost.

    `demand` is protected route by route.
    """
    deadline = budget.deadline() if budget.seconds else None
    if not start and instance.windows is None and instance.vehicles is None:
        start = savings_routes(instance)
    day, stops = _as_day(instance, demand, len(start)), len(instance.customers)
    problem, near = pack_problem(day, Weights(wait=0, late=0)), proximity(day.minutes, stops)
    if demand is not None:
        none = np.zeros((stops, 1))
        errors = LoadErrors(
            kinds=("",),
            bias=none,
            own=none,
            common=none,
            scenarios=demand.deviations.T[1:, None],
            protection=demand.kind,
            is_estimated=np.zeros(stops, np.bool_),
        )
        problem = with_cargo(problem, goods_of(day), errors)
    if instance.route_counts[0] > 1:  # a reward for each route, so that all are used
        problem = with_couriers(problem, fixed=-1e4 * (instance.cost.max() or 1.0))
    # Temperatures go by the mean length of a leg: those between stops, and those to the depot.
    routes = max(instance.route_counts[0], _least_routes(instance, demand))
    near = near._replace(spacing=near.spacing / 2 + 2 * instance.cost[0].mean() * routes / stops)
    cooling = _COOLING
    if instance.windows is not None:  # the best number of routes is open, and each costs a way out
        hottest = instance.cost[0].mean() / 2 / near.spacing
        cooling = replace(cooling, hottest=max(hottest, cooling.hottest), coldest=0.02)
    cooling = replace(cooling, hottest=cooling.hottest * min(_HOT_UP_TO / stops, 1.0) ** 0.5)
    given = [[stop - 1 for stop in route] for route in start]
    found = improve(
        problem,
        near,
        given,
        cooling,
        effort=budget.effort,
        seed=[seed],
        deadline=deadline,
        serves_all=True,
    )
    return [[stop + 1 for stop in route] for route in found if route]


def _least_routes(instance: Instance, demand: DemandSet | None) -> int:
    load = instance.demand.sum() + (demand.worst_for(instance.customers).sum() if demand else 0)
    return min(math.ceil(load / (instance.capacities[0] or 1.0)) or 1, instance.route_counts[-1])


def _as_day(instance: Instance, demand: DemandSet | None, least_vehicles: int) -> Day:
    stops, windows, vehicles = len(instance.customers), instance.windows, instance.route_counts[-1]
    if instance.vehicles is None and windows is None:
        # Two routes that would fit into one vehicle are rarely both wanted.
        vehicles = min(vehicles, max(2 * _least_routes(instance, demand) + 5, least_vehicles))
    places = Places(np.arange(stops).astype(str), 0, 0)
    requests = Requests(places, demand=instance.demand[1:])
    opens, closes = 0.0, np.finfo(np.float64).max
    if windows is not None:
        requests = Requests(
            places,
            demand=instance.demand[1:],
            earliest=windows.earliest[1:],
            latest=windows.latest[1:],
            service=windows.service[1:],
            hard_deadlines=True,
        )
        opens, closes = windows.earliest[0], min(windows.latest[0], closes)
    fleet = Fleet(
        np.arange(vehicles).astype(str),
        Places(["depot"], 0, 0),
        shift_start=opens,
        shift_end=closes,
        capacity=instance.capacities[:vehicles],
        flexible_departure=False,
    )
    nodes = [*instance.customers, *[0] * vehicles]
    return Day(requests, fleet, instance.cost[np.ix_(nodes, nodes)])
