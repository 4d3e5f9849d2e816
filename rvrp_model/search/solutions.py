"""Calling the kernels, and turning lists of stops into their solutions and back."""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rvrp_model.problem import RELOAD, Indices
from rvrp_model.search.kernels import entry
from rvrp_model.search.kernels.cheapest import OFFER
from rvrp_model.search.kernels.departure import ROUGH
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records
from rvrp_model.search.kernels.solution import (
    Parameters,
    Search,
    Solution,
    blank_solution,
)

StopLists = list[list[int]]
_NO_STOPS: Indices = np.zeros(0, np.intp)
_NO_JOBS, _NO_OFFERS = np.zeros(0, entry.JOB), np.zeros((0, 0), OFFER)
_NO_CELLS: NDArray[np.uint32] = np.zeros((0, 0), np.uint32)
_NO_SEARCH = Search(
    _NO_CELLS, _NO_STOPS, np.zeros(0), np.zeros(0), _NO_CELLS, _NO_STOPS, Parameters()
)


def run(
    task: int,
    problem: Problem,
    solution: Solution,
    search: Search = _NO_SEARCH,
    *,
    stops: Indices = _NO_STOPS,
    jobs: Records = _NO_JOBS,
    offers: Records = _NO_OFFERS,
    iterations: int = 0,
    first: float = 0.0,
    last: float = 0.0,
) -> None:
    shares = float(first), float(last)
    entry.run(task, problem, solution, search, stops, jobs, offers, int(iterations), *shares)


def set_routes(
    problem: Problem,
    solution: Solution,
    routes: ArrayLike,
    stop_lists: Sequence[Sequence[int]],
    precision: float = ROUGH,
    task: int = entry.SET_ROUTES,
) -> Records:
    """Make each list that route in turn.

    Returns its value, departure, overrun and whether it fits.
    """
    jobs, sizes = np.zeros(len(stop_lists), entry.JOB), np.fromiter(map(len, stop_lists), np.intp)
    jobs["route"], jobs["first"], jobs["end"] = routes, sizes.cumsum() - sizes, sizes.cumsum()
    stops = np.fromiter(chain.from_iterable(stop_lists), np.intp)
    run(task, problem, solution, stops=stops, jobs=jobs, first=precision)
    return jobs


def load_routes(
    problem: Problem,
    stop_lists: Sequence[Sequence[int]],
    *,
    precision: float = ROUGH,
    overload_price: float = 0.0,
) -> Solution:
    """Start from these lists, less each stop that would break a hard rule.

    With a price, overload breaks none.
    """
    solution, routes = blank_solution(problem), range(len(problem.couriers))
    if overload_price:
        solution.status["overload_price"] = overload_price
    given = [stop_lists[route] if route < len(stop_lists) else () for route in routes]
    if not problem.rules.has_trips:  # paths then have no room for reloads
        given = [[stop for stop in own if stop != RELOAD] for own in given]
    set_routes(problem, solution, routes, given, precision, entry.SET_WHAT_FITS)
    return solution


def route_cost(problem: Problem, solution: Solution, route: int, stops: Sequence[int]) -> float:
    """Try the stops out in that route of the solution.

    The cost is infinite if they break a rule.
    """
    if stops.count(RELOAD) >= problem.couriers["max_trips"][route]:
        return math.inf
    (job,) = set_routes(problem, solution, route, [stops])
    fits = job["fits"] and solution.routes["size"][route] == len(stops)
    return float(job["value"]) if fits else math.inf


def unserved(problem: Problem, solution: Solution) -> Indices:
    return np.flatnonzero(solution.where["route"][: len(problem.forbidden)] == NOWHERE)


def stop_lists_of(problem: Problem, solution: Solution) -> StopLists:
    return listed(problem, solution.paths["node"], solution.routes["size"])


def listed(problem: Problem, paths: NDArray[np.uint32], sizes: Indices) -> StopLists:
    nodes = paths[:, 1 : sizes.max() + 1].astype(np.intp)
    nodes[nodes >= len(problem.forbidden)] = RELOAD
    return [nodes[route, :size].tolist() for route, size in enumerate(sizes.tolist())]
