"""Ruin: remove short strings of neighbouring stops, as in Christiaens and Vanden Berghe's SISR."""

from rvrp_model.search.kernels.appraisal import SHORT_ROUTE
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.loads import is_depot
from rvrp_model.search.kernels.records import NOWHERE, Problem
from rvrp_model.search.kernels.rng import below, uniform
from rvrp_model.search.kernels.solution import Search, Solution
from rvrp_model.search.kernels.splice import splice

LONGEST_STRING, _LONGEST_CLOSED = 10, 30
_CLOSE_CHANCE = 0.05  # that a short route is emptied into the others
_SPLIT_CHANCE = 0.5  # that a string spares some stops in its middle
_MERGE_CHANCE = 0.1  # that the trips on both sides of a reload near the seed become one
_STRAY_CHANCE, _STRAY_SEED_CHANCE = 0.6, 0.4  # that an unserved request is tried; and is the seed
_MOST_UNSERVED = 4  # given another try in one iteration


@helper
def ruin(problem: Problem, solution: Solution, search: Search) -> int:
    """Make stops around a random one loose. Returns how many of those were unserved before.

    They come first in `loose`. A long route may lose several strings, since windows make it pass a
    place more than once.
    """
    status, where, rng = solution.status[0], solution.where, solution.rng
    requests = len(problem.forbidden)
    status.loose, status.closed = 0, NOWHERE
    seed = below(rng, requests)
    if status.loss > 0.0 and uniform(rng) < _STRAY_CHANCE:
        stray = _any_unserved(problem, solution)
        _add_loose(problem, solution, search, stray)
        seed = stray if uniform(rng) < _STRAY_SEED_CHANCE else seed
        for stop in search.neighbours[seed]:
            if where[stop].route == NOWHERE and status.loose < _MOST_UNSERVED:
                _add_loose(problem, solution, search, stop)
    unserved = status.loose

    strings = 1 + below(rng, search.parameters.most_strings)
    closes = uniform(rng) < _CLOSE_CHANCE
    for rank in range(-1, search.neighbours.shape[1]):
        place = where[seed if rank < 0 else search.neighbours[seed, rank]]
        route, position = place.route + 0, place.position + 0
        if route == NOWHERE:
            continue
        mark, size = solution.marks[route], solution.routes[route].size
        if mark.is_touched and (size <= SHORT_ROUTE or abs(position - mark.cut) <= 2):
            continue
        length, spared = 1 + below(rng, min(size, LONGEST_STRING)), 0
        if closes and size <= _LONGEST_CLOSED:
            length, status.closed = size, route
        elif 1 < length < size and uniform(rng) < _SPLIT_CHANCE:
            spared = 1 + below(rng, min(size - length, LONGEST_STRING))
        _remove_string(problem, solution, search, route, position, length, spared)
        strings, closes = strings - 1, False
        if strings == 0:
            break

    for index in range(unserved, status.loose if problem.rules.has_pairs else 0):
        first = search.loose[index]
        for half in (first, problem.nodes[first].partner):
            if half != NOWHERE and where[half].route != NOWHERE:
                at = where[half].position
                splice(problem, solution, where[half].route, at, at + 1, solution.stops[:0])
    return int(unserved)


@inlined
def _any_unserved(problem: Problem, solution: Solution) -> int:
    requests = len(problem.forbidden)
    stop = below(solution.rng, requests)
    for _ in range(requests):
        if solution.where[stop].route == NOWHERE:
            break
        stop = stop + 1 if stop + 1 < requests else 0
    return stop


@inlined
def _add_loose(problem: Problem, solution: Solution, search: Search, stop: int) -> None:
    status = solution.status[0]
    if problem.rules.has_pairs or status.loss > 0.0:
        stop = problem.nodes[stop].partner if problem.nodes[stop].is_second else stop
        for index in range(status.loose):
            if search.loose[index] == stop:
                return
    search.loose[status.loose] = stop
    status.loose += 1


@inlined
def _remove_string(
    problem: Problem,
    solution: Solution,
    search: Search,
    route: int,
    position: int,
    length: int,
    spared: int,
) -> None:
    """Remove so many stops around a position, and leave `spared` others between them."""
    path, rng, span = solution.paths[route], solution.rng, length + spared
    lowest = max(1, position - span + 1)
    first = lowest + below(rng, min(position, solution.routes[route].size - span + 1) - lowest + 1)
    spare_from, kept = first + 1 + below(rng, length - 1), 0
    for at in range(first, first + span):
        stop = path[at].node
        stays = spare_from <= at < spare_from + spared
        if is_depot(problem, stop):
            stays = uniform(rng) >= _MERGE_CHANCE
        elif not stays:
            _add_loose(problem, solution, search, stop)
        if stays:
            solution.stops[kept], kept = stop, kept + 1
    splice(problem, solution, route, first, first + span, solution.stops[:kept])
    solution.marks[route].cut = first
