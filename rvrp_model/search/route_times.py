"""Departures and times for routes whose order is settled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import RELOAD, TOLERANCE, Floats
from rvrp_model.search.kernels import timing
from rvrp_model.search.kernels.records import PATH, WIDE_PATH, Problem, Records
from rvrp_model.search.margins import without_margins
from rvrp_model.search.packing import with_nodes


class Driven(NamedTuple):
    calls: list[tuple[float, float, float, float]]  # each stop's drive, arrival, rest and start
    drive_home: float
    finish: float
    break_start: float  # NaN for a courier who has no break
    late: float
    overrun: float


def drive(problem: Problem, route: int, order: Sequence[int], departure: float) -> Driven:
    """Time the stops in this order, whether or not they keep the rules."""
    path = _path(problem, route, order)
    calls: Records = np.zeros(len(order) + 1, timing.CALL)
    totals = timing.drive(problem, route, path, float(departure), calls)
    return Driven(calls[:-1].tolist(), float(calls["drive"][-1]), *totals)


def cheapest_departures(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> Floats:
    """For each route. An idle courier's is the earliest."""
    departures: Floats = problem.couriers["leave_from"][: len(stop_lists)].copy()
    sure = without_margins(problem)
    for route, order in enumerate(stop_lists):
        may_be_later = problem.has_extras or problem.couriers["leave_by"][route] > departures[route]
        if len(order) and may_be_later:
            path = _path(problem, route, order)
            chosen = timing.choose_departure(problem, route, path)
            # Margins must not be bought with a hard rule that is surely broken.
            if sure is not problem and drive(sure, route, order, chosen).overrun > TOLERANCE:
                chosen = timing.choose_departure(sure, route, path)
            departures[route] = chosen
    return departures


def drive_samples(
    problem: Problem,
    route: int,
    order: Sequence[int],
    departure: float,
    services: Floats,
    factors: Floats,
) -> Floats:
    """For each row of service times, and of factors for the legs, a row with each stop's start and
    then the return."""
    times, path = np.zeros((len(services), len(order) + 1)), _path(problem, route, order)
    legs = factors * path["leg"][1:]
    timing.drive_samples(with_nodes(problem), route, path, float(departure), services, legs, times)
    return times


def in_time_alone(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> NDArray[np.bool_]:
    """By order, then courier: whether that route keeps the rules of time. Each order is one
    request, or one pair."""
    in_time = np.zeros((len(stop_lists), len(problem.couriers)), np.bool_)
    for size in set(map(len, stop_lists)):
        rows = [row for row, order in enumerate(stop_lists) if len(order) == size]
        stops, found = np.array([stop_lists[row] for row in rows], np.intp), in_time[rows]
        timing.mark_in_time_alone(problem, stops, _path(problem, 0, stops[0]), found)
        in_time[rows] = found
    return in_time


def _path(problem: Problem, route: int, order: Sequence[int]) -> Records:
    depot = problem.couriers["depot"][route]
    nodes = np.array([depot, *order, problem.couriers["end"][route]], np.intp)
    nodes[nodes == RELOAD] = depot
    path = np.zeros(len(nodes), WIDE_PATH if problem.has_extras else PATH)
    path["node"], path["leg"][1:] = nodes, problem.travel[nodes[:-1], nodes[1:]]
    return path
