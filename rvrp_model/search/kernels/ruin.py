"""Ruin: remove short strings of neighbouring stops, as in Christiaens and Vanden Berghe's SISR."""

import math

from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.load_profile import is_depot
from rvrp_model.search.kernels.memory import Memory, change, remove_stops, touch
from rvrp_model.search.kernels.neighbour_lists import NeighbourLists
from rvrp_model.search.kernels.records import NOWHERE, Problem, Solution
from rvrp_model.search.kernels.rng import below, uniform
from rvrp_model.search.kernels.routes import Splice, make, price

_LONGEST_STRING = 10
_SPLIT_CHANCE = 0.5  # that a string spares some stops in its middle
_MERGE_CHANCE = 0.3  # that two trips become one, where that is cheaper for now
_MOST_UNSERVED = 6  # given another try in one iteration


@helper
def ruin(
    problem: Problem, neighbour_lists: NeighbourLists, solution: Solution, memory: Memory, seed: int
) -> float:
    """Loosen stops around the seed. Returns the penalties of those that were unserved before.

    One route may lose several strings, since windows make it pass a place more than once.
    """
    neighbours, penalties = neighbour_lists.neighbours[seed], 0.0
    for rank in range(-1, len(neighbours) if memory.counts[0].penalties > 1.0 else -1):
        stop = seed if rank < 0 else neighbours[rank]
        if solution.where[stop].route == NOWHERE and memory.counts[0].loose < _MOST_UNSERVED:
            remove_stops(solution, memory, stop)
            penalties += problem.nodes[stop].penalty
    if problem.has_extras and problem.extras.has_pairs:
        penalties += _remove_partners(problem, solution, memory, 0)
    unserved = memory.counts[0].loose
    strings = 1 + below(memory.rng, memory.parameters.most_strings)
    for rank in range(-1, len(neighbours)):
        where = solution.where[seed if rank < 0 else neighbours[rank]]
        if where.route != NOWHERE and not _is_near_a_gap(
            problem, solution, where.route, where.position
        ):
            _remove_string(problem, solution, memory, where.route, where.position)
            strings -= 1
            if strings == 0:
                break
    if problem.has_extras and problem.extras.has_pairs:
        _remove_partners(problem, solution, memory, unserved)
    for index in range(memory.counts[0].touched):
        _close_gaps(problem, solution, memory, memory.touched[index])
        if problem.has_extras and problem.extras.has_trips:
            _merge_trips(problem, solution, memory, memory.touched[index])
    return penalties


@inlined
def _remove_partners(problem: Problem, solution: Solution, memory: Memory, first: int) -> float:
    """Of the loose stops from the `first` on. Returns the partners' penalties."""
    counts, penalties = memory.counts[0], 0.0
    for index in range(first, counts.loose):
        partner = problem.nodes[memory.loose[index]].partner
        if partner == NOWHERE or partner in memory.loose[first : counts.loose]:
            continue
        where = solution.where[partner]
        if where.route != NOWHERE:
            touch(problem, solution, memory, where.route, where.position)
        remove_stops(solution, memory, partner)
        penalties += problem.nodes[partner].penalty
    return penalties


@inlined
def _merge_trips(problem: Problem, solution: Solution, memory: Memory, route: int) -> None:
    for position in range(solution.routes[route].size, 0, -1):
        is_reload = is_depot(problem, solution.paths[route, position].node)
        if is_reload and uniform(memory.rng) < _MERGE_CHANCE:
            splice = Splice(route, position, position + 1, memory.stops[:0])
            if price(problem, solution, splice, math.inf) < 0.0:
                change(problem, solution, memory, splice)


@inlined
def _is_loose(problem: Problem, solution: Solution, node: int) -> bool:
    return not is_depot(problem, node) and solution.where[node].route == NOWHERE


@inlined
def _is_near_a_gap(problem: Problem, solution: Solution, route: int, position: int) -> bool:
    path, gaps = solution.paths[route], 0
    for at in range(max(1, position - 2), min(solution.routes[route].size, position + 2) + 1):
        gaps += _is_loose(problem, solution, path[at].node)
    return gaps > 0


@inlined
def _remove_string(
    problem: Problem, solution: Solution, memory: Memory, route: int, position: int
) -> None:
    path, size, rng = solution.paths[route], solution.routes[route].size, memory.rng
    length = 1 + below(rng, min(size, _LONGEST_STRING))
    spared = 0
    if 1 < length < size and uniform(rng) < _SPLIT_CHANCE:
        spared = 1 + below(rng, min(size - length, _LONGEST_STRING))
    span = length + spared
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    spare_from = first + 1 + below(rng, length - 1)
    touch(problem, solution, memory, route, first)
    for at in range(first, first + span):
        is_spared = spare_from <= at < spare_from + spared or is_depot(problem, path[at].node)
        if not is_spared and solution.where[path[at].node].route != NOWHERE:
            remove_stops(solution, memory, path[at].node)


@inlined
def _close_gaps(problem: Problem, solution: Solution, memory: Memory, route: int) -> None:
    path, first = solution.paths[route], memory.marks[route].saved_from
    resume, kept, kept_before_resume = first, 0, 0
    for position in range(max(first, 1), solution.routes[route].size + 1):
        if _is_loose(problem, solution, path[position].node):
            resume, kept_before_resume = position + 1, kept
        else:
            memory.stops[kept] = path[position].node
            kept += 1
    make(problem, solution, Splice(route, first, resume, memory.stops[:kept_before_resume]))
