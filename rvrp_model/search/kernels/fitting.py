"""Making a list of stops a route, with or without those that break a rule."""

from rvrp_model.problem import RELOAD, Indices
from rvrp_model.search.kernels.appraisal import SHORT_ROUTE, appraise, note_times, value
from rvrp_model.search.kernels.departure import GUESS
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import NEVER, NOWHERE, Problem
from rvrp_model.search.kernels.solution import Solution
from rvrp_model.search.kernels.splice import splice

_OUT, _IN, _AFTER_A_RELOAD = range(3)


@helper
def set_route(
    problem: Problem, solution: Solution, route: int, stops: Indices, precision: float
) -> bool:
    """Make these stops the route, whatever it was before, and return whether it keeps the rules."""
    totals, mark = solution.routes[route], solution.marks[route]
    splice(problem, solution, route, 1, totals.size + 1, stops[:0])
    mark.prefixes = mark.suffixes = 0
    totals.departure, totals.put_off = problem.couriers[route].leave_from, 0.0
    splice(problem, solution, route, 1, 1, stops)
    appraise(problem, solution, route, precision, True)
    if problem.rules.has_usual_times:
        note_times(problem, solution, route)
    return bool(totals.is_feasible and value(solution.status[0], totals) < NEVER)


@inlined
def set_what_fits(
    problem: Problem, solution: Solution, route: int, stops: Indices, precision: float
) -> None:
    """Take each stop in turn, with its other half, if the route then keeps the rules.

    A reload comes or goes if only that makes a stop fit.
    """
    half = len(solution.stops) // 2
    chosen = solution.stops[half : half + len(stops)]
    for index in range(len(stops)):
        chosen[index] = _OUT
    for index in range(len(stops)):
        stop, other = stops[index], index
        if stop == RELOAD or chosen[index] != _OUT or problem.nodes[stop].is_second:
            continue
        partner = problem.nodes[stop].partner
        while partner != NOWHERE and other < len(stops) and stops[other] != partner:
            other += 1
        if other == len(stops):
            continue
        reloads = _follows_a_reload(stops, chosen, index)
        for turn in range(2 if problem.couriers[route].max_trips > 1 else 1):
            chosen[other] = _IN
            chosen[index] = _AFTER_A_RELOAD if reloads != (turn == 1) else _IN
            listed = solution.stops[: _listed(solution, stops, chosen)]
            if set_route(
                problem, solution, route, listed, precision if index < SHORT_ROUTE else GUESS
            ):
                break
            chosen[index] = chosen[other] = _OUT
    listed = solution.stops[: _listed(solution, stops, chosen)]
    set_route(problem, solution, route, listed, precision)


@inlined
def _follows_a_reload(stops: Indices, chosen: Indices, index: int) -> bool:
    index -= 1
    while index >= 0 and chosen[index] == _OUT and stops[index] != RELOAD:
        index -= 1
    return bool(index >= 0 and stops[index] == RELOAD)


@inlined
def _listed(solution: Solution, stops: Indices, chosen: Indices) -> int:
    count = 0
    for index in range(len(stops)):
        if chosen[index] == _AFTER_A_RELOAD and count > 0:
            solution.stops[count], count = RELOAD, count + 1
        if chosen[index] != _OUT:
            solution.stops[count], count = stops[index], count + 1
    return count
