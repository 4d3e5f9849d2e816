"""The search: change the solution a little, and keep the change by the rule of annealing.

Tight plans are hard to move around in, so it passes through overloaded and late ones at a price.
Both prices are steered so that it spends a part of its time without. The best solution is the one
with the least overload, then the least loss, then the least lateness, and then the least cost.
"""

import math

from rvrp_model.problem import TOLERANCE, Indices
from rvrp_model.search.kernels.appraisal import (
    SHORT_ROUTE,
    appraise,
    is_within_limits,
    note_times,
    value,
)
from rvrp_model.search.kernels.best_place import THOROUGH, VERIFIED
from rvrp_model.search.kernels.departure import GUESS, ROUGH
from rvrp_model.search.kernels.exchange import exchange
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import NOWHERE, Problem
from rvrp_model.search.kernels.recreate import (
    ANYWHERE,
    candidates,
    insert,
    least_added,
    least_added_in_all,
    recreate,
)
from rvrp_model.search.kernels.rng import uniform
from rvrp_model.search.kernels.ruin import ruin
from rvrp_model.search.kernels.solution import Search, Solution
from rvrp_model.search.kernels.splice import is_as_kept, keep, undo

_SETTLE_CHANCE = 0.05  # that the best departure is searched for, when a long route is kept
_SOUND_SHARE, _STEP = 0.3, 1.1  # of the iterations, that steering aims for; and its factor
_HASTE = 40.0  # a price rises faster by this times the share of the search since a plan was sound
_CHEAPEST, _DEAREST = 0.01, 1e4  # times the first price of overload
_SAME = 1e-6


@inlined
def construct(problem: Problem, solution: Solution, search: Search, stops: Indices) -> None:
    """Insert these stops in turn, each at the best place in any route."""
    mode = THOROUGH if search.parameters.is_tiny else VERIFIED
    for stop in stops:
        if solution.where[stop].route == NOWHERE and not problem.nodes[stop].is_second:
            count = candidates(problem, solution, search, stop, NOWHERE, ANYWHERE)
            insert(problem, solution, stop, count, 0.0, mode)
    for route in solution.touched[: solution.status[0].touched]:
        appraise(problem, solution, route, ROUGH, True)
    _keep(problem, solution)


@inlined
def anneal(
    problem: Problem, solution: Solution, search: Search, iterations: int, first: float, last: float
) -> None:
    """Go from one share of the cooling to another. A later call carries on where this ends.

    An iteration is one ruin and recreate, and then some tries at an exchange.
    """
    status, parameters, temperature = solution.status[0], search.parameters, 0.0
    if status.iteration == 0:
        _take_stock(problem, solution)
        status.fitted_at = status.on_time_at = first
        _save_as_best(solution, search)
    for turn in range(iterations):
        status.iteration += 1
        if turn == 0 or status.iteration % parameters.period == 0:
            done = first + (last - first) * turn / iterations
            temperature = parameters.hottest * (parameters.coldest / parameters.hottest) ** done
            if status.iteration % parameters.period == 0:
                _steer(problem, solution, search, done)
                _take_stock(problem, solution)
        tries, unserved = parameters.exchanges, ruin(problem, solution, search)
        allowed = recreate(problem, solution, search, unserved, _allowance(solution, temperature))
        _decide(problem, solution, search, allowed)
        for stop in search.loose[: status.loose if parameters.counts_absences else 0]:
            search.absences[stop] += solution.where[stop].route == NOWHERE
        while tries > 0:
            allowed, status.more_loss = _allowance(solution, temperature), 0.0
            tries = exchange(problem, solution, search, allowed, tries)
            if status.touched > 0:
                _decide(problem, solution, search, allowed)
        status.within_capacity += status.excess <= status.best_excess + TOLERANCE
        status.on_time += status.late <= status.best_late + _SAME


@inlined
def _allowance(solution: Solution, temperature: float) -> float:
    """How much dearer a change may be. It is drawn first, so that a hopeless one can stop early."""
    return -temperature * math.log(1.0 - uniform(solution.rng))


@helper
def _decide(problem: Problem, solution: Solution, search: Search, allowed: float) -> None:
    """Keep what has changed since the last decision if it adds less than allowed, or undo it."""
    status, touched = solution.status[0], solution.touched[: solution.status[0].touched]
    added = least_added_in_all(solution)
    for route in touched:
        if not is_within_limits(problem.couriers[route], solution.routes[route]):
            added = math.inf
    if added < allowed and is_as_kept(solution):
        added = math.inf
    for route in touched:
        if not added < allowed:
            break
        now, kept = solution.routes[route], solution.kept_routes[route]
        is_tiny = search.parameters.is_tiny
        is_settled = is_tiny or (problem.rules.has_usual_times and now.size <= SHORT_ROUTE)
        appraise(problem, solution, route, ROUGH if is_settled else GUESS, is_tiny)
        added += value(status, now) - value(status, kept) - least_added(status, now, kept)
        added = added if now.is_feasible else math.inf
    if not added < allowed:
        undo(problem, solution)
        return
    status.loss += status.more_loss
    for route in touched:
        if uniform(solution.rng) < _SETTLE_CHANCE:
            appraise(problem, solution, route, ROUGH, False)
        now, kept = solution.routes[route], solution.kept_routes[route]
        status.excess += now.excess - kept.excess
        status.late += now.late - kept.late
        status.cost += now.cost - kept.cost
    _keep(problem, solution)
    if _is_best(problem, solution, search):
        _save_as_best(solution, search)


@inlined
def _keep(problem: Problem, solution: Solution) -> None:
    if problem.rules.has_usual_times:
        for route in solution.touched[: solution.status[0].touched]:
            note_times(problem, solution, route)
    keep(solution)


@inlined
def _is_best(problem: Problem, solution: Solution, search: Search) -> bool:
    status = solution.status[0]
    excess, loss = status.excess - status.best_excess, status.loss - status.best_loss
    late, cost = status.late - status.best_late, status.cost - status.best_cost
    if not problem.rules.is_on_time_first:
        late, cost = 0.0, cost + problem.prices.late * late
    for more in (loss if search.parameters.serves_all else 0.0, 10.0 * excess, loss, late):
        if abs(more) > _SAME:
            return bool(more < 0.0)
    return bool(cost < -1e-9 or not search.parameters.keeps_cheapest)


@helper
def _save_as_best(solution: Solution, search: Search) -> None:
    status = solution.status[0]
    status.best_loss, status.best_excess = status.loss, status.excess
    status.best_late, status.best_cost = status.late, status.cost
    for route in range(len(solution.routes)):
        if solution.marks[route].is_past_best:
            solution.marks[route].is_past_best = False
            search.best_sizes[route] = size = solution.routes[route].size
            for position in range(1, size + 1):
                search.best_paths[route, position] = solution.paths[route, position].node


@helper
def _take_stock(problem: Problem, solution: Solution) -> None:
    """Sum the totals afresh, so that rounding does not pile up."""
    status = solution.status[0]
    status.loss = status.excess = status.late = status.cost = 0.0
    for stop in range(len(problem.forbidden)):
        if solution.where[stop].route == NOWHERE:
            status.loss += problem.nodes[stop].importance
    for route in range(len(solution.routes)):
        status.excess += solution.routes[route].excess
        status.late += solution.routes[route].late
        status.cost += solution.routes[route].cost


@inlined
def _steer(problem: Problem, solution: Solution, search: Search, done: float) -> None:
    status, first = solution.status[0], search.parameters.first_overload_price
    enough = _SOUND_SHARE * search.parameters.period
    status.fitted_at = done if status.within_capacity > 0 else status.fitted_at
    status.on_time_at = done if status.on_time > 0 else status.on_time_at
    if first > 0.0:
        is_lax = status.within_capacity <= enough or status.best_excess > TOLERANCE
        price = status.overload_price * _factor(is_lax, done - status.fitted_at, done)
        status.overload_price = min(max(price, _CHEAPEST * first), _DEAREST * first)
    if problem.rules.is_on_time_first:
        is_lax = status.on_time <= enough or status.best_late > _SAME
        price = status.late_price * _factor(is_lax, done - status.on_time_at, done)
        # Lateness that cannot be avoided is annealed too, so its price may rise only by degrees.
        minute, dearest = problem.prices.minute, problem.prices.late
        highest = 10.0 * minute * (dearest / (10.0 * minute)) ** done
        status.late_price = min(max(price, minute), highest)
    status.within_capacity = status.on_time = 0


@inlined
def _factor(is_lax: bool, unsound_for: float, done: float) -> float:
    return float(_STEP ** (1.0 + _HASTE * unsound_for * (1.0 + done)) if is_lax else 1.0 / _STEP)
