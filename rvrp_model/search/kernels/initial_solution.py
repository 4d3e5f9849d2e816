"""From orders of stops to a solution."""

import math
from collections.abc import Sequence

import numpy as np

from rvrp_model.problem import RELOAD, Indices
from rvrp_model.search.kernels.departure import ROUGH
from rvrp_model.search.kernels.evaluator import leave, store
from rvrp_model.search.kernels.jit import kernel
from rvrp_model.search.kernels.records import NOWHERE, Problem, Solution, blank_solution
from rvrp_model.search.kernels.routes import Splice, make, settle_departure


def load_routes(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> Solution:
    """Start from these orders, less each stop that would break a hard rule."""
    solution = blank_solution(problem)
    for route in range(len(problem.couriers)):
        given = stop_lists[route] if route < len(stop_lists) else ()
        if not (problem.has_extras and problem.extras.has_trips):  # paths then have no room
            given = [stop for stop in given if stop != RELOAD]
        if not problem.has_extras:
            stops = np.array(given, np.intp)
            _load_route(problem, solution, route, stops[~problem.forbidden[stops, route]])
        elif not _fits(problem, solution, route, given):
            _fits(problem, solution, route, _what_fits(problem, solution, route, given))
    return solution


def route_cost(problem: Problem, solution: Solution, route: int, order: Sequence[int]) -> float:
    """Infinite if the order breaks a hard rule. It is tried out in that route of the solution."""
    reloads = order.count(RELOAD)
    if reloads and not (problem.has_extras and reloads < problem.couriers["max_trips"][route]):
        return math.inf
    fits = _fits(problem, solution, route, order)
    totals = solution.routes[route]
    return float(totals["cost"]) if fits and totals["size"] == len(order) else math.inf


def _what_fits(problem: Problem, solution: Solution, route: int, order: Sequence[int]) -> list[int]:
    """Each stop in turn, with its other half. A reload comes or goes if only that makes it fit."""
    partners, stops = problem.nodes["partner"].tolist(), [s for s in order if s != RELOAD]
    kept: dict[int, bool] = {}  # by stop, whether a reload comes before it

    def listed(chosen: dict[int, bool]) -> list[int]:
        return [n for stop in stops if stop in chosen for n in (*[RELOAD] * chosen[stop], stop)]

    reloads = False
    for stop in order:
        if stop == RELOAD or stop in kept:
            reloads = stop == RELOAD
            continue
        other = {} if partners[stop] == NOWHERE else {partners[stop]: False}
        for choice in (reloads, not reloads)[: 1 + (problem.couriers["max_trips"][route] > 1)]:
            if _fits(problem, solution, route, listed(more := kept | other | {stop: choice})):
                kept, reloads = more, False
                break
    return listed(kept)


def _fits(problem: Problem, solution: Solution, route: int, order: Sequence[int]) -> bool:
    """Make that the route, whether or not it fits."""
    solution.where["route"][solution.where["route"] == route] = NOWHERE
    _load_route(problem, solution, route, np.array(order, np.intp))
    return bool(solution.routes["is_feasible"][route])


@kernel
def _load_route(problem: Problem, solution: Solution, route: int, stops: Indices) -> None:
    courier, path, totals = problem.couriers[route], solution.paths[route], solution.routes[route]
    path[0].node, path[1].node, totals.size = courier.depot, courier.end, 0
    store(solution.states[route, 0], leave(courier, courier.leave_from))
    first = totals.size + 1
    make(problem, solution, Splice(route, first, first, stops))
    if not problem.has_extras and not totals.is_feasible:
        make(problem, solution, Splice(route, first, totals.size + 1, stops[:0]))
        for index in range(len(stops)):
            end = totals.size + 1
            make(problem, solution, Splice(route, end, end, stops[index : index + 1]))
            if not totals.is_feasible:
                make(problem, solution, Splice(route, end, end + 1, stops[:0]))
                solution.where[stops[index]].route = NOWHERE
    if totals.is_feasible:
        settle_departure(problem, solution, route, ROUGH)
