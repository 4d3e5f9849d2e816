"""Dividing a large day into groups of neighbouring routes, which are searched apart."""

from typing import NamedTuple

import numpy as np

from rvrp_model.problem import RELOAD, Floats, Indices
from rvrp_model.search.kernels.records import NO_WAY, NOWHERE, Problem
from rvrp_model.search.solutions import StopLists

_GROUP = 700  # requests, at most, unless that leaves too few routes
_FEWEST_ROUTES = 3


class Group(NamedTuple):
    stops: Indices  # route by route, so that neighbours are near in memory too
    couriers: Indices


def divide(problem: Problem, stop_lists: StopLists, random: np.random.Generator) -> list[Group]:
    """Halve the routes again and again, each time across a random direction.

    Unserved requests go with their neighbours. An idle courier goes with a request that would
    rather have it, or else with any.
    """
    nodes, count = problem.nodes[: len(problem.forbidden)], len(problem.forbidden)
    couriers = len(stop_lists)
    unit = couriers + np.arange(count)  # by request: its route, or a number of its own
    unit[nodes["is_second"]] = unit[nodes["partner"][nodes["is_second"]]]
    anchors, order = random.integers(count, size=couriers), list[int]()
    wanted = np.flatnonzero(nodes["usual_courier"] != NOWHERE)
    anchors[nodes["usual_courier"][wanted]] = wanted
    for courier, own in enumerate(stop_lists):
        stops = [stop for stop in own if stop != RELOAD]
        unit[stops] = courier
        order += stops
        anchors[courier] = stops[0] if stops else anchors[courier]
    parts = [np.concatenate([order, np.flatnonzero(unit >= couriers)]).astype(np.intp)]
    while count > _GROUP * len(parts):
        halves = [half for part in parts for half in _halves(problem.travel, part, unit, random)]
        if min(len(np.unique(unit[h][unit[h] < couriers])) for h in halves) < _FEWEST_ROUTES:
            break
        parts = halves
    return [Group(part, np.flatnonzero(np.isin(anchors, part))) for part in parts]


def _halves(
    travel: Floats, stops: Indices, unit: Indices, random: np.random.Generator
) -> tuple[Indices, Indices]:
    one, other = (np.minimum(travel[pole, stops], NO_WAY) for pole in random.choice(stops, 2))
    _, member, sizes = np.unique(unit[stops], return_inverse=True, return_counts=True)
    order = np.argsort(np.bincount(member, one - other) / sizes, kind="stable")
    is_first = np.zeros(len(sizes), np.bool_)
    is_first[order] = sizes[order].cumsum() - sizes[order] / 2 < len(stops) / 2
    return stops[is_first[member]], stops[~is_first[member]]


def subproblem(problem: Problem, group: Group, stop_lists: StopLists) -> tuple[Problem, StopLists]:
    """The group's own problem, and its routes in that problem's numbers."""
    couriers = problem.couriers[group.couriers]
    rows = np.concatenate([group.stops, np.union1d(couriers["depot"], couriers["end"])])
    node, courier = _numbers(rows, len(problem.nodes)), _numbers(group.couriers, len(stop_lists))
    nodes, cells = problem.nodes[rows], np.ix_(rows, rows)
    couriers["depot"], couriers["end"] = node[couriers["depot"]], node[couriers["end"]]
    nodes["partner"], nodes["successor"] = node[nodes["partner"]], node[nodes["successor"]]
    for name in ("usual_courier", "last_courier"):
        nodes[name] = courier[nodes[name]]
    travel, kilometres = problem.travel[cells], problem.kilometres
    if len(kilometres):
        kilometres = travel if kilometres is problem.travel else kilometres[cells]
    part = problem._replace(
        travel=travel,
        kilometres=kilometres,
        nodes=nodes,
        couriers=couriers,
        forbidden=problem.forbidden[np.ix_(group.stops, group.couriers)],
        amounts=problem.amounts[rows],
        holds=problem.holds[group.couriers],
        gaps=problem.gaps[rows],
    )
    return part, [node[stop_lists[own]].tolist() for own in group.couriers]


def _numbers(chosen: Indices, count: int) -> Indices:
    """Each one's number among the chosen.

    The others, and the last index, give NOWHERE or RELOAD.
    """
    numbers = np.full(count + 1, NOWHERE, np.intp)
    numbers[chosen] = np.arange(len(chosen))
    return numbers


def put_back(group: Group, found: StopLists, stop_lists: StopLists) -> None:
    numbers = np.append(group.stops, RELOAD)
    for courier, own in zip(group.couriers.tolist(), found, strict=True):
        stop_lists[courier] = numbers[own].tolist()
