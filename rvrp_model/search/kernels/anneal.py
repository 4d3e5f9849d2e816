"""The search: change the solution a little, and keep the change by the rule of annealing."""

import math

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels.departure import ROUGH
from rvrp_model.search.kernels.exchange import exchange
from rvrp_model.search.kernels.jit import helper, inlined, kernel
from rvrp_model.search.kernels.memory import Memory, copy_path, draw_stop, keep, remove_stops, undo
from rvrp_model.search.kernels.neighbour_lists import NeighbourLists
from rvrp_model.search.kernels.records import NOWHERE, Problem, Solution
from rvrp_model.search.kernels.recreate import recreate
from rvrp_model.search.kernels.rng import uniform
from rvrp_model.search.kernels.routes import settle_departure
from rvrp_model.search.kernels.ruin import ruin

_UNSERVED_SEED_CHANCE = 0.2


@kernel
def anneal(
    problem: Problem,
    neighbour_lists: NeighbourLists,
    solution: Solution,
    best: Solution,
    memory: Memory,
    iterations: int,
    hottest: float,
    coldest: float,
) -> None:
    """An iteration is one ruin and recreate, then some tries at an exchange.

    `best` is kept up to date in its routes and paths. A later call carries on where this ends.
    """
    counts = memory.counts[0]
    if counts.stamp == 0:
        for stop in range(len(solution.where)):
            if solution.where[stop].route == NOWHERE:
                remove_stops(solution, memory, stop)
        counts.penalties = recreate(problem, neighbour_lists, solution, memory, math.inf)
        counts.stamp += 1
        for route in memory.touched[: counts.touched]:
            settle_departure(problem, solution, route, ROUGH)
        keep(memory)
        counts.best_excess = math.inf
    counts.excess = 0.0  # summed afresh, so that rounding does not pile up
    for route in range(len(solution.routes)):
        counts.excess += solution.routes[route].excess
    _save_if_best(solution, best, memory)
    temperature, cooling = hottest, (coldest / hottest) ** (1 / iterations)
    for _ in range(iterations):
        temperature *= cooling
        counts.iteration += 1
        allowed = _allowance(memory, temperature)
        credit = ruin(problem, neighbour_lists, solution, memory, _seed(solution, memory))
        penalties = recreate(problem, neighbour_lists, solution, memory, allowed + credit) - credit
        _decide(problem, solution, best, memory, penalties, allowed)
        tries = memory.parameters.exchanges
        while tries > 0:
            allowed = _allowance(memory, temperature)
            tries = exchange(problem, neighbour_lists, solution, memory, allowed, tries)
            _decide(problem, solution, best, memory, 0.0, allowed)
        counts.within_capacity += counts.excess < counts.best_excess + TOLERANCE


@inlined
def _allowance(memory: Memory, temperature: float) -> float:
    """How much dearer a change may be. Drawn first, so that a hopeless one can stop early."""
    return -temperature * math.log(1.0 - uniform(memory.rng))


@inlined
def _seed(solution: Solution, memory: Memory) -> int:
    size = len(solution.where)
    seed = draw_stop(memory)
    if memory.counts[0].penalties > 1.0 and uniform(memory.rng) < _UNSERVED_SEED_CHANCE:
        for step in range(size):
            if solution.where[(seed + step) % size].route == NOWHERE:
                return (seed + step) % size
    return seed


@helper
def _decide(
    problem: Problem,
    solution: Solution,
    best: Solution,
    memory: Memory,
    penalties: float,
    allowed: float,
) -> None:
    """Keep what has changed since the last decision, or undo it."""
    counts, added, excess = memory.counts[0], penalties, 0.0
    for route in memory.touched[: counts.touched]:
        now, saved = solution.routes[route], memory.saved_routes[route]
        added += now.floor - saved.cost if now.is_feasible else math.inf
        excess += now.excess - saved.excess
    allowed -= problem.prices.overload * excess
    for route in memory.touched[: counts.touched]:
        now, saved = solution.routes[route], memory.saved_routes[route]
        if now.quick_cost == saved.quick_cost and now.size == saved.size:  # it came out as it was
            now.cost = saved.cost
        elif added < allowed:
            settle_departure(problem, solution, route, ROUGH)
        added += now.cost - now.floor
    if not added < allowed:
        undo(problem, solution, memory)
        return
    keep(memory)
    counts.penalties += penalties
    counts.above_best += added
    counts.excess += excess
    _save_if_best(solution, best, memory)


@inlined
def _save_if_best(solution: Solution, best: Solution, memory: Memory) -> None:
    """The least excess comes first, and the least cost second."""
    counts = memory.counts[0]
    more_excess = counts.excess - counts.best_excess
    if more_excess > TOLERANCE or (more_excess > -TOLERANCE and counts.above_best >= -1e-9):
        return
    counts.above_best, counts.best_excess = 0.0, counts.excess
    for route in range(len(solution.routes)):
        if memory.marks[route].since_best:
            memory.marks[route].since_best = False
            best.routes[route] = solution.routes[route]
            copy_path(solution.paths[route], best.paths[route], 0, best.routes[route].size + 2)
