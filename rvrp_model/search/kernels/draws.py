"""Drawing two segments for an exchange."""

from typing import NamedTuple

from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.loads import depends_on_order, is_depot
from rvrp_model.search.kernels.records import NOWHERE, Problem
from rvrp_model.search.kernels.recreate import idle_route
from rvrp_model.search.kernels.rng import below, uniform
from rvrp_model.search.kernels.solution import Search, Solution

_NEAR = 10
_LONGEST_SEGMENT = 30
_WHOLE_CHANCE = 0.06  # that the exchange is one of whole trips, routes or parts of them


class Exchange(NamedTuple):
    """Positions `first` to `last` of a route trade places with `to_first` to `to_last` of `to`.

    A segment is empty, in front of its first position, if its last is less. The same segment twice
    is a reversal in place.
    """

    route: int
    first: int
    last: int
    to: int
    to_first: int
    to_last: int
    backwards: bool  # the first segment is reversed


@inlined
def _exchange(
    route: int, first: int, last: int, to: int, to_first: int, to_last: int, backwards: bool
) -> Exchange:
    """Constants in a tuple would each give it another type."""
    return Exchange(route, first, last, to, to_first, to_last, backwards)


@inlined
def _nothing() -> Exchange:
    return _exchange(NOWHERE, 0, 0, NOWHERE, 0, 0, False)


@inlined
def draw_exchange(problem: Problem, solution: Solution, search: Search) -> Exchange:
    """A random exchange, or one whose route is NOWHERE."""
    stop = below(solution.rng, len(problem.forbidden))
    if solution.where[stop].route == NOWHERE:
        return _nothing()
    kind = uniform(solution.rng)
    if kind >= _WHOLE_CHANCE:
        return _beside_a_neighbour(problem, solution, search, stop)
    if kind < _WHOLE_CHANCE / 3:
        return _with_another_courier(problem, solution, stop)
    if (problem.rules.has_trips and depends_on_order(problem)) or search.parameters.is_mixed:
        return _of_trips(problem, solution, stop)
    return _nothing()


@inlined
def _neighbour(solution: Solution, search: Search, stop: int) -> tuple[int, int]:
    rank = below(solution.rng, min(search.neighbours.shape[1], _NEAR))
    place = solution.where[search.neighbours[stop, rank]]
    return place.route + 0, place.position + 0


@inlined
def _beside_a_neighbour(
    problem: Problem, solution: Solution, search: Search, stop: int
) -> Exchange:
    """Put the stop next to a neighbour by 2-opt, swapping tails, a cross exchange or relocation."""
    rng, route, i = solution.rng, solution.where[stop].route + 0, solution.where[stop].position + 0
    to, j = _neighbour(solution, search, stop)
    if to == NOWHERE:
        return _nothing()
    size, kind = solution.routes[route].size, uniform(rng)
    if kind < 0.4 and route == to:
        shift = below(rng, 2)
        first, last = min(i, j) + shift, max(i, j) - 1 + shift
        return _exchange(route if first < last else NOWHERE, first, last, to, first, last, True)
    if kind < 0.4:
        return _exchange(route, i + 1, size, to, j, solution.routes[to].size, False)
    length = below(rng, 1 + below(rng, _LONGEST_SEGMENT))
    if kind < 0.6 and route != to:
        # The two segments also end beside each other, or the exchange would hardly ever pay.
        last = min(i + 1 + length, size)
        if last == i or is_depot(problem, solution.paths[route, last].node):
            return _nothing()
        beside, end = _neighbour(solution, search, solution.paths[route, last].node)
        is_valid = beside == to and end > j
        return _exchange(route if is_valid else NOWHERE, i + 1, last, to, j, end - 1, False)
    leads, behind = uniform(rng) < 0.5, uniform(rng) < 0.5
    first, last = (i, min(i + length, size)) if leads else (max(i - length, 1), i)
    at = j + 1 if behind else j
    if route == to and first <= at <= last + 1:
        return _nothing()
    return _exchange(route, first, last, to, at, at - 1, leads != behind)


@inlined
def _with_another_courier(problem: Problem, solution: Solution, stop: int) -> Exchange:
    """Swap routes with a courier whom the stop would rather have, or hand a part to an idle one."""
    node, rng, place = problem.nodes[stop], solution.rng, solution.where[stop]
    size, kind = solution.routes[place.route].size, below(rng, 6)
    to = node.last_courier if kind == 0 else node.usual_courier
    if kind < 2 and to not in (NOWHERE, place.route + 0):
        return _exchange(place.route, 1, size, to, 1, solution.routes[to].size, False)
    to, first = idle_route(solution), 1 if kind % 3 == 0 else place.position + 0
    last = place.position + 0 if kind % 3 == 0 else size
    if kind % 3 == 2:
        last = first + below(rng, size - first + 1)
    return _exchange(NOWHERE if to == NOWHERE else place.route, first, last, to, 1, 0, False)


@inlined
def _of_trips(problem: Problem, solution: Solution, stop: int) -> Exchange:
    """The stop's trip and any other: swapped, swapped with all that follow, or put side by side."""
    rng, route = solution.rng, solution.where[stop].route + 0
    to, kind = below(rng, len(solution.routes)), below(rng, 3) if problem.rules.has_trips else 0
    size, to_size = solution.routes[route].size, solution.routes[to].size
    first, last = _trip(problem, solution, route, solution.where[stop].position)
    to_first, to_last = _trip(problem, solution, to, below(rng, to_size + 1))
    if to == route and (kind < 2 or first == to_first):
        return _nothing()
    if kind == 0:
        return _exchange(route, first, last, to, to_first, to_last, False)
    if kind == 1:
        return _exchange(route, first, size, to, to_first, to_size, False)
    if first > 1 and (last == size or uniform(rng) < 0.5):  # it takes a reload along
        first, at = first - 1, to_last + 1
    else:
        last, at = min(last + 1, size), to_first
    if to == route and first <= at <= last + 1:
        return _nothing()
    return _exchange(route, first, last, to, at, at - 1, False)


@inlined
def _trip(problem: Problem, solution: Solution, route: int, position: int) -> tuple[int, int]:
    path, first, last = solution.paths[route], position, position
    while not is_depot(problem, path[first].node):
        first -= 1
    while not is_depot(problem, path[last + 1].node):
        last += 1
    return first + 1, last
