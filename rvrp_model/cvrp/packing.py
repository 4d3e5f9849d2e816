"""Whether any plan exists, whatever it costs."""

import math
import time
from typing import NamedTuple

import numpy as np

from rvrp_model.cvrp.check import ROUNDING, is_on_time, unmet_demand
from rvrp_model.cvrp.heuristic import Budget
from rvrp_model.cvrp.instance import Instance, Routes
from rvrp_model.cvrp.relaxation import Relaxation, floored, whole_scale
from rvrp_model.cvrp.uncertainty_sets import DemandSet, worst_demand, worst_load
from rvrp_model.problem import Floats
from rvrp_model.support import Status, new_model, run_model

_WORK, _WORK_OF_A_ROUND = 5.0, 0.002


class Packing(NamedTuple):
    routes: Routes  # in no useful order
    unmet_bound: float


def why_no_routes(instance: Instance) -> str:
    """Why no plan exists whatever the loads, or an empty text."""
    if instance.route_counts[0] > len(instance.customers):
        return f"{instance.vehicles} routes need more than the {len(instance.customers)} customers"
    if (windows := instance.windows) is None:
        return ""
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    # A detour may be quicker than the direct leg, so only the shortest paths prove anything.
    graph = csgraph_from_dense(instance.cost, null_value=np.inf)
    out, back = (shortest_path(way, indices=0) for way in (graph, graph.T))
    start = np.maximum(windows.earliest[0] + out, windows.earliest)
    late = (start > windows.latest + ROUNDING) | (
        start + windows.service + back > windows.latest[0] + ROUNDING
    )
    for customer in instance.customers:
        if late[customer] and not is_on_time(instance, [customer]):
            return f"customer {customer} cannot be served within its window and the depot's hours"
    return ""


def why_no_room(instance: Instance, demand: DemandSet | None) -> tuple[str, float]:
    """Why the loads plainly cannot fit, or an empty text, and the demand that must go unmet."""
    loads, capacities = Relaxation(instance, demand).loads, instance.capacities
    total, room = worst_load(instance, demand, instance.customers), capacities.sum()
    heaviest = np.max(loads, axis=0)
    customer, needed = int(heaviest.argmax()), heaviest.max()
    bound = float(max(total - room, needed - capacities[0], 0.0))
    if needed > capacities[0] + ROUNDING:
        return f"customer {customer} needs {needed:g}, and a vehicle holds {capacities[0]:g}", bound
    if total > room + ROUNDING:
        vehicles = f"{len(capacities)} vehicles hold {room:g}"
        return f"the customers need {total:g} in all, and {vehicles}", bound
    return "", 0.0


def pack(
    instance: Instance, demand: DemandSet | None, start: Routes, budget: Budget, seed: int
) -> Packing:
    """The least unmet demand, as a bin-packing problem. It adds worst cases until none is new."""
    if instance.vehicles is None:
        return Packing([[customer] for customer in instance.customers], 0.0)
    loads, deadline = Relaxation(instance, demand).loads, budget.deadline()
    best, bound, work = start, 0.0, math.inf if budget.seconds else _WORK * budget.effort
    while True:
        (routes, found), used = _pack(
            instance, loads, best, deadline - time.monotonic(), work, seed
        )
        work -= used + _WORK_OF_A_ROUND
        bound = max(bound, found)
        if routes and unmet_demand(instance, routes, demand) < unmet_demand(instance, best, demand):
            best = routes
        worst = (worst_demand(instance, demand, route) for route in routes)
        new = [case for case in worst if not any(np.allclose(case, known) for known in loads)]
        if not new or work <= 0 or unmet_demand(instance, best, demand) <= bound + 1e-4:
            return Packing(best, bound)
        loads += new


def _pack(
    instance: Instance, loads: list[Floats], hint: Routes, seconds: float, work: float, seed: int
) -> tuple[Packing, float]:
    model, scale = new_model(), whole_scale(*loads, instance.capacities)
    whole, capacities = [floored(load, scale) for load in loads], instance.capacities
    carries = [{i: model.new_bool_var("") for i in instance.customers} for _ in capacities]
    for customer in instance.customers:
        model.add_exactly_one(own[customer] for own in carries)
    excess = [model.new_int_var(0, max(sum(map(abs, d)) for d in whole), "") for _ in capacities]
    for own, over, capacity in zip(carries, excess, floored(capacities, scale), strict=True):
        for d in whole:
            model.add(sum(d[i] * own[i] for i in own) <= capacity + over)
        if instance.route_counts[0] > 1:
            model.add_bool_or(own.values())
    model.minimize(sum(excess))
    by_load = sorted(hint, key=lambda route: -instance.demand[list(route)].sum())
    for own, route in zip(carries, by_load, strict=False):
        for customer in own:
            model.add_hint(own[customer], customer in route)
    status, solver = run_model(model, seconds, seed, work=work, with_lp=False)
    # Each capacity was rounded down by less than a step, which the bound must not count on.
    lost = float((capacities - np.array(floored(capacities, scale)) / scale).clip(min=0).sum())
    bound = max(solver.best_objective_bound / scale - lost, 0.0)
    if status is Status.UNKNOWN:
        return Packing((), bound), work
    routes = [[i for i in own if solver.value(own[i])] for own in carries]
    return Packing([route for route in routes if route], bound), solver.deterministic_time
