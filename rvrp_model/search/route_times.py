"""Departures and times for routes whose order is settled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import RELOAD, TOLERANCE, Floats
from rvrp_model.search.kernels import timing
from rvrp_model.search.kernels.departure import EXACT
from rvrp_model.search.kernels.records import PATH, Problem, Records
from rvrp_model.search.kernels.solution import blank_solution
from rvrp_model.search.margins import with_departure_slack, without_margins
from rvrp_model.search.packing import with_nodes
from rvrp_model.search.solutions import set_routes


class Driven(NamedTuple):
    calls: Records  # each stop's drive, arrival, rest and start; and then those of the way home
    break_start: float  # NaN for a courier who takes no break
    likely_late: float  # with the margins
    late: float  # each minute by its stop's weight
    overrun: float


def drive(
    problem: Problem,
    route: int,
    order: Sequence[int],
    departure: float,
    not_before: Floats | None = None,
) -> Driven:
    """Time the stops in this order, whether or not they keep the rules."""
    path = _path(problem, route, order, not_before)
    services = problem.nodes["service"][path["node"][1:-1]]
    return _driven(problem, route, path, departure, services[None], path["leg"][None, 1:].copy())[0]


def drive_samples(
    problem: Problem,
    route: int,
    order: Sequence[int],
    departure: float,
    not_before: Floats,
    services: Floats,
    factors: Floats,
) -> Floats:
    """Each stop's start and the return, for each row of service times and of factors on the
    legs.
    """
    path = _path(problem, route, order, not_before)
    legs = factors * path["leg"][1:]
    return _driven(with_nodes(problem), route, path, departure, services, legs)[1]


def _driven(
    problem: Problem, route: int, path: Records, departure: float, services: Floats, legs: Floats
) -> tuple[Driven, Floats]:
    starts, calls = np.zeros(legs.shape), np.zeros(len(path) - 1, timing.CALL)
    samples = np.ascontiguousarray(services), np.ascontiguousarray(legs)
    totals = timing.drive(problem, route, path, float(departure), *samples, starts, calls)
    return Driven(calls, *totals), starts


def _path(problem: Problem, route: int, order: Sequence[int], not_before: Floats | None) -> Records:
    depot = problem.couriers["depot"][route]
    nodes = np.array([depot, *order, problem.couriers["end"][route]], np.intp)
    nodes[nodes == RELOAD] = depot
    path = np.zeros(len(nodes), PATH)
    path["node"], path["leg"][1:] = nodes, problem.travel[nodes[:-1], nodes[1:]]
    path["ready"][1:-1] = 0.0 if not_before is None else not_before
    return path


def cheapest_departures(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> Floats:
    """Each route's best departure. An idle courier's is the earliest."""
    return np.array(_judged(problem, np.arange(len(stop_lists)), stop_lists)["departure"])


def safe_departures(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> Floats:
    """The cheapest departures or, where driving is uncertain or deadlines are hard, earlier ones
    that keep the margins, even if that lengthens a wait."""
    routes, sure = np.arange(len(stop_lists)), without_margins(problem)
    departures = cheapest_departures(problem, stop_lists)
    is_put_off = departures > problem.couriers["leave_from"]
    rules = problem.rules
    keeps_margins = bool(rules.quantile) or (rules.has_margins and rules.hard_deadlines)
    for route in routes[is_put_off & keeps_margins].tolist():
        departures[route] = _with_slack(problem, sure, route, stop_lists[route], departures[route])
    return departures


def _with_slack(
    problem: Problem, sure: Problem, route: int, order: Sequence[int], cheapest: float
) -> float:
    before = drive(sure, route, order, cheapest)
    waiting = (before.calls["start"] - before.calls["arrival"] - before.calls["rest"]).sum()
    if not np.isfinite(waiting):
        return cheapest
    careful = with_departure_slack(problem, float(waiting))
    sooner = min(float(_judged(careful, np.array([route]), [order])["departure"][0]), cheapest)
    after = drive(sure, route, order, sooner)
    is_as_good = max(after.overrun - before.overrun, after.late - before.late) <= TOLERANCE
    return sooner if is_as_good else cheapest


def alone(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> NDArray[np.bool_]:
    """By list, then courier: whether a route of just those stops keeps the hard rules of time."""
    couriers = len(problem.couriers)
    routes = np.tile(np.arange(couriers), len(stop_lists))
    found = _judged(problem, routes, [own for own in stop_lists for _ in range(couriers)])
    return np.asarray(found["overrun"].reshape(len(stop_lists), couriers) <= TOLERANCE)


def _judged(
    problem: Problem, routes: NDArray[np.intp], stop_lists: Sequence[Sequence[int]]
) -> Records:
    solution = blank_solution(problem, max(map(len, stop_lists), default=0))
    return set_routes(problem, solution, routes, stop_lists, EXACT)
