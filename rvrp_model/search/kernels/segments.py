"""Drawing two segments for an exchange."""

from typing import NamedTuple

import numpy as np

from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.load_profile import is_depot
from rvrp_model.search.kernels.memory import Memory
from rvrp_model.search.kernels.neighbour_lists import NeighbourLists
from rvrp_model.search.kernels.records import NOWHERE, Problem, Solution
from rvrp_model.search.kernels.rng import below, uniform

NEAR = 10
_LONGEST_SEGMENT = 30


class Segment(NamedTuple):
    """Positions `first` to `last` of a route; empty, in front of `first`, if `last` is less."""

    route: int
    first: int
    last: int


@inlined
def draw_segments(
    problem: Problem,
    neighbour_lists: NeighbourLists,
    solution: Solution,
    memory: Memory,
    stop: int,
    to: int,
    j: int,
) -> tuple[Segment, Segment, bool]:
    """Two segments to exchange, so that the stop comes next to position j of route `to`, and
    whether the first is reversed. The same segment twice is a reversal in place."""
    rng, route, i = memory.rng, solution.where[stop].route, solution.where[stop].position
    size, kind, nothing = solution.routes[route].size, uniform(rng), Segment(NOWHERE, 0, 0)
    if kind < 0.4 and route == to:
        shift = below(rng, 2)
        between = Segment(route, min(i, j) + shift, max(i, j) - 1 + shift)
        return (between if between.first < between.last else nothing), between, True
    if kind < 0.4:
        return Segment(route, i + 1, size), Segment(to, j, solution.routes[to].size), False
    length = below(rng, 1 + below(rng, _LONGEST_SEGMENT))
    if kind < 0.6 and route != to:
        # The two segments also end beside each other, or the exchange would hardly ever pay.
        last = min(i + 1 + length, size)
        if is_depot(problem, solution.paths[route, last].node):
            return nothing, nothing, False
        near = neighbour_lists.neighbours[solution.paths[route, last].node]
        end = solution.where[near[below(rng, min(len(near), NEAR))]]
        if last == i or end.route != to or end.position <= j:
            return nothing, nothing, False
        return Segment(route, i + 1, last), Segment(to, j, end.position - 1), False
    leads, behind = uniform(rng) < 0.5, uniform(rng) < 0.5
    first, last = (i, min(i + length, size)) if leads else (max(i - length, 1), i)
    at = j + int(behind)
    if route == to and first <= at <= last + 1:
        return nothing, nothing, False
    return Segment(route, first, last), Segment(to, at, at - 1), leads != behind


@inlined
def draw_routes(
    problem: Problem, solution: Solution, memory: Memory, stop: int
) -> tuple[Segment, Segment]:
    """The stop's whole route, and that of a courier whom the stop would rather have."""
    node, route = problem.nodes[stop], solution.where[stop].route
    is_for_last = node.last_courier != NOWHERE and uniform(memory.rng) < 0.5
    to = np.int64(node.last_courier if is_for_last else node.usual_courier).item()
    if to in (route, NOWHERE):
        return Segment(NOWHERE, 0, 0), Segment(NOWHERE, 0, 0)
    return Segment(route, 1, solution.routes[route].size), Segment(to, 1, solution.routes[to].size)


@inlined
def draw_trips(
    problem: Problem, solution: Solution, memory: Memory, stop: int
) -> tuple[Segment, Segment]:
    """The stop's trip and any other: swapped, swapped with all that follow, or put side by side."""
    rng, where, nothing = memory.rng, solution.where[stop], Segment(NOWHERE, 0, 0)
    to, kind = below(rng, len(solution.routes)), below(rng, 3) if problem.extras.has_trips else 0
    size, other_size = solution.routes[where.route].size, solution.routes[to].size
    one = _trip(problem, solution, where.route, where.position)
    other = _trip(problem, solution, to, below(rng, other_size + 1))
    if to == one.route and (kind < 2 or one.first == other.first):
        return nothing, nothing
    if kind == 0:
        return one, other
    if kind == 1:
        return Segment(one.route, one.first, size), Segment(to, other.first, other_size)
    if one.first > 1 and (one.last == size or uniform(rng) < 0.5):  # it takes a reload along
        one, at = Segment(one.route, one.first - 1, one.last), other.last + 1
    else:
        one, at = Segment(one.route, one.first, min(one.last + 1, size)), other.first
    if to == one.route and one.first <= at <= one.last + 1:
        return nothing, nothing
    return one, Segment(to, at, at - 1)


@inlined
def _trip(problem: Problem, solution: Solution, route: int, position: int) -> Segment:
    path, last = solution.paths[route], position
    while not is_depot(problem, path[last + 1].node):
        last += 1
    return Segment(route, path[position].trip_from + 1, last)
