"""The pipeline's search kernel on a capacitated instance.

Tight instances are hard to move around in, so overload is allowed at a price. The price is steered
so that the search spends part of its time within capacity.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from rvrp_model.cvrp.check import unmet_demand
from rvrp_model.cvrp.instance import Instance, Routes
from rvrp_model.cvrp.uncertainty_sets import DemandSet
from rvrp_model.estimation import UncertaintySet
from rvrp_model.problem import Day, Fleet, Places, Requests, Weights
from rvrp_model.search import (
    BOX,
    ELLIPSOID,
    HULL,
    SearchParameters,
    anneal,
    blank_memory,
    blank_solution,
    load_routes,
    pack_problem,
    proximity,
    seeded,
    steered,
    unpack_orders,
    with_overload,
)

_ITERATIONS_PER_STOP = 5000
_ONE_COOLING = 15  # iterations for each pair of stops; a longer budget is spent on new starts
_HOTTEST, _COLDEST = 0.5, 0.01  # in units of a typical leg
_EXCHANGES = 5
_CHUNK = 300  # iterations between changes of the price
_KINDS = {
    UncertaintySet.HULL: HULL,
    UncertaintySet.BOX: BOX,
    UncertaintySet.ELLIPSOID: ELLIPSOID,
}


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
    annealer, stops = _Annealer(instance, demand, len(start)), len(instance.customers)
    cooling = _ONE_COOLING * max(stops, 20) ** 2
    if budget.seconds is None:
        iterations = budget.effort * _ITERATIONS_PER_STOP * stops
        starts = max(1, int(iterations / cooling))
        found = [
            annealer.cool(start, iterations / starts, math.inf, (seed, n)) for n in range(starts)
        ]
    else:
        annealer.cool(start, 1, math.inf, (seed,))  # loads the compiled kernel
        deadline, found = budget.deadline(), []
        while not found or time.monotonic() < deadline:
            found.append(annealer.cool(start, cooling, deadline, (seed, len(found))))
    return min(
        found,
        key=lambda routes: (
            -sum(map(len, routes)),
            round(unmet_demand(instance, routes, demand), 6),
            instance.cost_of(routes),
        ),
    )


class _Annealer:
    def __init__(self, instance: Instance, demand: DemandSet | None, least_vehicles: int) -> None:
        stops = len(instance.customers)
        problem = pack_problem(_as_day(instance, demand, least_vehicles), Weights(wait=0, late=0))
        near = proximity(problem.travel, stops)
        self._neighbour_lists = near.neighbour_lists(problem.travel)
        routes = max(instance.route_counts[0], _least_routes(instance, demand))
        # The length of a route's legs, on average: those between stops and those to the depot.
        self._unit = near.spacing / 2 + 2 * instance.cost[0].mean() * routes / stops
        dearest = (instance.cost.max() or 1.0) * 10
        problem.nodes["penalty"] = math.ceil(dearest * 1e6)
        prices = problem.prices._replace(
            overload=self._unit / (instance.demand.mean() or 1.0),
            idle=dearest * 1e3 if instance.route_counts[0] > 1 else 0.0,
        )
        self._problem = problem._replace(prices=prices)
        if demand is not None:
            self._problem = self._problem._replace(
                deviations=np.ascontiguousarray(demand.deviations.T[1:]),
                rules=problem.rules._replace(uncertainty=_KINDS[demand.kind]),
            )
        string = min(stops / routes, 10)
        self._parameters = SearchParameters(
            min(stops - 1, _EXCHANGES), max(3, round(40 / (1 + string) - 1)), True
        )

    def cool(
        self, start: Routes, iterations: float, deadline: float, seed: tuple[int, ...]
    ) -> list[list[int]]:
        """Cools over so many iterations, or faster where the deadline would come first."""
        problem, first_price = self._problem, self._problem.prices.overload
        solution = load_routes(problem, [[stop - 1 for stop in route] for route in start])
        best = blank_solution(problem)
        memory = blank_memory(solution, seeded(*seed), self._parameters)
        counts, started, done = memory.counts, time.monotonic(), 0.0
        chunk = int(np.clip(iterations / 100, 1, _CHUNK))
        while done < 1:
            temperature = self._unit * _HOTTEST * (_COLDEST / _HOTTEST) ** done
            anneal(
                problem,
                self._neighbour_lists,
                solution,
                best,
                memory,
                chunk,
                temperature,
                temperature,
            )
            price = steered(problem.prices.overload, first_price, counts, chunk)
            problem = with_overload(problem, price)
            elapsed = (time.monotonic() - started) / max(deadline - started, 1e-9)
            done = max(counts["iteration"][0] / iterations, elapsed)
        return [[stop + 1 for stop in order] for order in unpack_orders(best) if order]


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
