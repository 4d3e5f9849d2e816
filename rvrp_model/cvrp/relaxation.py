"""The input and the answer of an exact model, which solves a relaxation.

A model rounds, may allow subtours, and knows only some of a set's demands. So its bound is always
valid, and `tighten` adds the constraints that its answer breaks.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rvrp_model.cvrp.check import ROUNDING, is_on_time
from rvrp_model.cvrp.instance import Instance
from rvrp_model.cvrp.uncertainty_sets import DemandSet, worst_demand
from rvrp_model.problem import Floats

Arc = tuple[int, int]


class Answer(NamedTuple):
    arcs: list[Arc] | None  # None where no solution was found
    bound: float  # infinite where none exists


@dataclass(eq=False)
class Relaxation:
    instance: Instance
    demand: DemandSet | None  # protected route by route
    loads: list[Floats] = field(default_factory=list)  # demands that every route must hold
    entries: dict[frozenset[int], int] = field(default_factory=dict)  # least vehicles into a set
    no_routes: list[tuple[int, ...]] = field(default_factory=list)  # sets that are no one's route
    no_paths: list[list[Arc]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.loads.append(self.instance.demand)
        if self.demand is not None:  # each scenario is a point of all three sets
            scenarios = self.instance.demand + self.demand.deviations
            self.loads += [scenario for scenario in scenarios if (scenario >= 0).all()]

    def vehicles_for(self, customers: frozenset[int]) -> int:
        load = max(demand[list(customers)].sum() for demand in self.loads)
        return max(1, math.ceil((load - ROUNDING) / (self.instance.capacities[0] + ROUNDING)))

    def tighten(self, arcs: list[Arc]) -> list[list[int]] | None:
        """Return the routes if they hold.

        Otherwise add constraints against them, and return None.
        """
        instance, (routes, subtours) = self.instance, _decode(arcs)
        holds = not subtours
        for subtour in map(frozenset, subtours):
            self.entries[subtour] = self.vehicles_for(subtour)
        loads = []
        for route in routes:
            worst, customers = worst_demand(instance, self.demand, route), frozenset(route)
            loads.append(worst[route].sum())
            if loads[-1] > instance.capacities[0] + ROUNDING:
                holds = False
                self.no_routes.append(tuple(route))
                if (worst >= 0).all():
                    if not any(np.array_equal(worst, known) for known in self.loads):
                        self.loads.append(worst)
                    self.entries[customers] = self.vehicles_for(customers)
            if not is_on_time(instance, route):
                holds = False
                self.no_paths.append([arc for arc in arcs if customers.intersection(arc)])
        if holds and (np.sort(loads)[::-1] > instance.capacities[: len(loads)] + ROUNDING).any():
            holds = False  # a fleet of several sizes has too few of the large
            self.no_paths.append(arcs)
        return routes if holds else None


def _decode(arcs: list[Arc]) -> tuple[list[list[int]], list[list[int]]]:
    successor = {here: there for here, there in arcs if here}

    def follow(stop: int) -> list[int]:
        stops = []
        while stop in successor:
            stops.append(stop)
            stop = successor.pop(stop)
        return stops

    routes, subtours = [follow(there) for here, there in arcs if not here], []
    while successor:
        subtours.append(follow(next(iter(successor))))
    return routes, subtours


def whole_scale(*values: Floats) -> int:
    """The least power of ten that makes all these numbers whole, or else a million."""
    finite = np.concatenate([np.ravel(part) for part in values])
    finite = finite[np.isfinite(finite)]
    for scale in (1, 10, 100, 1000, 10_000):
        if np.allclose(finite * scale, np.rint(finite * scale), rtol=0, atol=1e-9):
            return scale
    return 10**6


def floored(values: Floats, scale: int) -> list[int]:
    """Scale and round down. Doing so to a sum's terms and its limit loses no solution."""
    whole: list[int] = np.floor(values * scale + 1e-8).astype(np.int64).tolist()
    return whole
