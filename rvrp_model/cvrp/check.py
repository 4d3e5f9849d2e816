"""Judging any plan. This shares no code with the solvers, so that it can catch their mistakes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rvrp_model.cvrp.instance import Instance, Routes
from rvrp_model.cvrp.uncertainty_sets import DemandSet, worst_load
from rvrp_model.problem import Floats

ROUNDING = 1e-7


@dataclass(frozen=True, kw_only=True)
class Simulation:
    samples: int
    overload_share: float  # of the samples, those in which some route is over capacity
    mean_unmet: float
    most_unmet: float


def find_faults(instance: Instance, routes: Routes, demand: DemandSet | None = None) -> list[str]:
    """Every broken rule; empty for a plan that holds."""
    if sorted(stop for route in routes for stop in route) != list(instance.customers):
        return ["the routes do not visit each customer once"]
    if len(routes) not in instance.route_counts or not all(map(len, routes)):
        return [f"{len(routes)} routes, or an empty one, are not allowed"]
    faults = [
        f"route {number} misses a window"
        for number, route in enumerate(routes, start=1)
        if not is_on_time(instance, route)
    ]
    if unmet := unmet_demand(instance, routes, demand):
        faults.append(f"the routes are over capacity by {unmet:g}")
    return faults


def is_on_time(instance: Instance, route: Sequence[int]) -> bool:
    if (windows := instance.windows) is None:
        return True
    here, now = 0, windows.earliest[0]
    for stop in (*route, 0):
        now = max(now + instance.cost[here, stop], windows.earliest[stop])
        if now > windows.latest[stop] + ROUNDING:
            return False
        here, now = stop, now + windows.service[stop]
    return True


def unmet_demand(instance: Instance, routes: Routes, demand: DemandSet | None = None) -> float:
    """The load over capacity, summed over the routes, each at its own worst case."""
    return float(_excess(instance, np.array([worst_load(instance, demand, r) for r in routes])))


def simulate(instance: Instance, routes: Routes, demands: Floats) -> Simulation:
    """Drive the routes under each row of `demands`, which has a column for each node."""
    demands = np.asarray(demands, np.float64)
    if demands.ndim != 2 or not len(demands) or demands.shape[1] != len(instance.demand):
        raise ValueError(f"demands needs rows of {len(instance.demand)} values, the depot's first")
    loads = np.column_stack([demands[:, list(route)].sum(axis=1) for route in routes])
    planned = np.argsort([instance.demand[list(route)].sum() for route in routes])[::-1]
    unmet = _over(loads[:, planned], instance.capacities[: len(routes)]).sum(axis=1)
    return Simulation(
        samples=len(demands),
        overload_share=float((unmet > 0).mean()),
        mean_unmet=float(unmet.mean()),
        most_unmet=float(unmet.max()),
    )


def _excess(instance: Instance, loads: Floats) -> float:
    """The load over capacity, if the largest vehicles take the largest loads."""
    if len(loads) > len(instance.capacities):
        raise ValueError("there are more routes than vehicles")
    return float(_over(np.sort(loads)[::-1], instance.capacities[: len(loads)]).sum())


def _over(loads: Floats, capacities: Floats) -> Floats:
    return np.where(loads > capacities + ROUNDING, loads - capacities, 0.0)
