"""The search's working memory: what it has changed, and the way back if the change fails."""

from typing import NamedTuple

import numpy as np

from rvrp_model.problem import Floats, Indices
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records, Solution
from rvrp_model.search.kernels.rng import Rng, below
from rvrp_model.search.kernels.routes import Splice, first_affected, make, walk

_LARGE_DAY, _FOCUS = 600, 250  # stops

COUNTS = np.dtype(
    [
        ("touched", "i8"),  # how much of Memory.touched is in use
        ("loose", "i8"),  # and of Memory.loose
        ("stamp", "i8"),  # counts insertions; a route whose `seen` equals it was tried for this one
        ("iteration", "i8"),
        ("penalties", "f8"),  # of the unserved requests
        ("above_best", "f8"),  # the solution's cost over the best one's
        ("excess", "f8"),  # over the capacities, where that has a price
        ("best_excess", "f8"),
        ("within_capacity", "i8"),  # iterations that ended with no more excess than the best
    ],
    align=True,
)
MARKS = np.dtype(
    [
        ("saved_from", "i8"),  # the first position that has changed, or 0 in an untouched route
        ("seen", "i8"),
        ("since_best", "?"),  # whether it has changed since the best solution was saved
    ],
    align=True,
)


class SearchParameters(NamedTuple):
    exchanges: int  # tries at one in each iteration
    most_strings: int = 3  # removed in one ruin
    tries_every_route: bool = False


class Memory(NamedTuple):
    saved_paths: Records  # each touched route as it was, from its mark `saved_from` on
    saved_routes: Records
    touched: Indices  # the routes changed since the last `keep` or `undo`
    marks: Records  # by route
    loose: Indices  # the requests to insert
    counts: Records  # one record
    keys: Floats  # for sorting `loose`
    stops: Indices  # room for the stops of a splice
    rng: Rng
    parameters: SearchParameters


def blank_memory(solution: Solution, rng: Rng, parameters: SearchParameters) -> Memory:
    routes, requests = len(solution.routes), len(solution.where)
    marks = np.zeros(routes, MARKS)
    marks["since_best"] = True
    return Memory(
        saved_paths=np.zeros(solution.paths.shape, solution.paths.dtype),
        saved_routes=np.zeros_like(solution.routes),
        touched=np.zeros(routes, np.intp),
        marks=marks,
        loose=np.zeros(requests, np.intp),
        counts=np.zeros(1, COUNTS),
        keys=np.zeros(requests),
        stops=np.zeros(solution.paths.shape[1], np.intp),
        rng=rng,
        parameters=parameters,
    )


@inlined
def draw_stop(memory: Memory) -> int:
    """On a large day, from a window that sweeps over the stops. They come in map order, so the
    part of the matrix in use stays in the processor's cache."""
    size = len(memory.loose)
    if size <= _LARGE_DAY:
        return below(memory.rng, size)
    return int(memory.counts[0].iteration // 2 + below(memory.rng, _FOCUS)) % size


@inlined
def touch(problem: Problem, solution: Solution, memory: Memory, route: int, first: int) -> None:
    """Call before changing a route from that position on."""
    mark, counts, first = memory.marks[route], memory.counts[0], first_affected(problem, first)
    if mark.saved_from == 0:
        memory.touched[counts.touched] = route
        counts.touched += 1
        memory.saved_routes[route] = solution.routes[route]
        mark.saved_from = solution.routes[route].size + 2
    if first < mark.saved_from:
        copy_path(solution.paths[route], memory.saved_paths[route], first, mark.saved_from)
        mark.saved_from = first


@inlined
def change(problem: Problem, solution: Solution, memory: Memory, splice: Splice) -> None:
    """Make the splice, in a way that can be undone."""
    touch(problem, solution, memory, splice.route, splice.first)
    make(problem, solution, splice)


@inlined
def remove_stops(solution: Solution, memory: Memory, stop: int) -> None:
    counts = memory.counts[0]
    solution.where[stop].route = NOWHERE
    memory.loose[counts.loose] = stop
    counts.loose += 1


@helper
def keep(memory: Memory) -> None:
    for index in range(memory.counts[0].touched):
        mark = memory.marks[memory.touched[index]]
        mark.saved_from, mark.since_best = 0, True
    memory.counts[0].touched = memory.counts[0].loose = 0


@helper
def undo(problem: Problem, solution: Solution, memory: Memory) -> None:
    for index in range(memory.counts[0].loose):  # those that had a route get it back below
        solution.where[memory.loose[index]].route = NOWHERE
    for index in range(memory.counts[0].touched):
        route = memory.touched[index]
        mark, saved = memory.marks[route], memory.saved_routes[route]
        copy_path(memory.saved_paths[route], solution.paths[route], mark.saved_from, saved.size + 2)
        solution.routes[route].size = saved.size
        walk(problem, solution, route, mark.saved_from)
        solution.routes[route].cost, solution.routes[route].put_off = saved.cost, saved.put_off
        mark.saved_from = 0
    memory.counts[0].touched = memory.counts[0].loose = 0


@inlined
def copy_path(source: Records, target: Records, first: int, end: int) -> None:
    for position in range(max(first, 0), end):
        target[position] = source[position]
