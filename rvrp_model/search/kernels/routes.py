"""Changing a route, or pricing the change. Both walk only from the change on."""

import math
from typing import NamedTuple

import numpy as np

from rvrp_model.problem import RELOAD, TOLERANCE, Indices
from rvrp_model.search.kernels.breaks import most_freed
from rvrp_model.search.kernels.departure import (
    cheapest_departure,
    free_delay,
    is_flexible,
    needs_search,
    quick_cost,
)
from rvrp_model.search.kernels.duty import appraise, unfairness
from rvrp_model.search.kernels.evaluator import (
    advance,
    come_home,
    first_departure,
    goes_on_alike,
    is_in_time,
    joined,
    leave,
    recall,
    step,
    store,
)
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.load_profile import is_depot, load_profile
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records, Solution
from rvrp_model.search.kernels.worst_load import excess, overload_cost


class Splice(NamedTuple):
    """In a route, `stops` take the place of the positions from `first` to just before `resume`.

    RELOAD, or any courier's depot, among them is a reload at this courier's.
    """

    route: int
    first: int
    resume: int
    stops: Indices


@inlined
def make(problem: Problem, solution: Solution, splice: Splice) -> None:
    """It is for the caller to say where the stops that leave the route now are."""
    totals = solution.routes[splice.route]
    totals.size = _spliced(problem, solution.paths[splice.route], totals.size, splice)
    walk(problem, solution, splice.route, splice.first)


@helper
def _spliced(problem: Problem, path: Records, size: int, splice: Splice) -> int:
    first, resume, stops = max(splice.first, 1), max(splice.resume, 1), splice.stops
    rest, moved = path[resume : size + 2], path[first + len(stops) :]
    if first + len(stops) > resume:
        for index in range(len(rest) - 1, -1, -1):
            moved[index] = rest[index]
    else:
        for index in range(len(rest)):
            moved[index] = rest[index]
    for index in range(len(stops)):
        stop = stops[index]
        if problem.has_extras and (stop == RELOAD or is_depot(problem, stop)):
            stop = problem.couriers[splice.route].depot
        path[first + index].node = stop
    for position in range(first, first + len(stops) + 1):
        path[position].leg = problem.travel[path[position - 1].node, path[position].node]
    size += first + len(stops) - resume
    if problem.has_extras and problem.extras.has_trips:
        return _without_empty_trips(problem, path, size)
    return size


@inlined
def _without_empty_trips(problem: Problem, path: Records, size: int) -> int:
    last = 0
    for position in range(1, size + 2):
        node = path[position].node
        if is_depot(problem, node) and is_depot(problem, path[last].node):
            if position <= size:
                continue
            last = max(last - 1, 0)  # the end takes the place of a last reload
        last += 1
        if last != position:
            path[last].node, path[last].leg = node, problem.travel[path[last - 1].node, node]
    return last - 1


@inlined
def first_affected(problem: Problem, first: int) -> int:
    """A change may drop a reload before it, or put off the start of its trip."""
    return 1 if problem.has_extras and problem.extras.has_trips else max(first, 1)


@helper
def walk(problem: Problem, solution: Solution, route: int, first: int) -> None:
    """Work out the states from that position on, and the totals, from the route's path."""
    path, states, totals = solution.paths[route], solution.states[route], solution.routes[route]
    courier, first, size = problem.couriers[route], first_affected(problem, first), totals.size
    if problem.has_extras:
        carried = load_profile(problem, route, path[: size + 2], solution.scratch.peaks[route])
        store(states[0], leave(courier, first_departure(problem, route, path)))
    state = recall(states[first - 1])
    for position in range(first, size + 1):
        state = advance(problem, route, state, path[position])
        store(states[position], state)
        if not is_depot(problem, path[position].node):
            where = solution.where[path[position].node]
            where.route, where.position = route, position
    home = come_home(problem, route, state, path[size + 1].leg)
    store(states[size + 1], home)
    totals.suffix_from, totals.floor, totals.load = size + 2, home.floor, home.load
    totals.waiting = home.waited - free_delay(courier, home.waited, home.leeway)
    totals.room = courier.shift_end + TOLERANCE - home.clock + home.waited + most_freed(courier)
    if problem.has_extras:
        whole = appraise(problem, route, path[: size + 2], home, carried)
        totals.is_feasible, totals.quick_cost, totals.floor, totals.duty = whole
        totals.trips, totals.excess, totals.haulage = carried.trips, carried.excess, carried.cost
    else:
        totals.is_feasible = is_in_time(problem, route, home)
        totals.quick_cost = quick_cost(problem, route, home) + problem.prices.idle * (size == 0)
        totals.excess = excess(problem, solution, route, home.load, NOWHERE)
    totals.cost = totals.quick_cost
    totals.is_feasible &= totals.excess == 0.0 or problem.prices.overload > 0.0


@inlined
def settle_departure(problem: Problem, solution: Solution, route: int, precision: float) -> None:
    """Put the cost right where the departure `needs_search`, which is too slow for each change."""
    totals = solution.routes[route]
    if needs_search(problem, route) and totals.size > 0:
        path = solution.paths[route, : totals.size + 2]
        best = cheapest_departure(problem, route, path, precision)
        totals.cost, totals.put_off = best.cost, best.at - solution.states[route, 0].clock
        if problem.has_extras:
            totals.cost += totals.haulage + unfairness(problem, best.duty)
            totals.cost = totals.cost if best.overrun <= TOLERANCE else totals.quick_cost
        totals.suffix_from = totals.size + 2


@helper
def price(problem: Problem, solution: Solution, splice: Splice, most_late: float) -> float:
    """What the splice would add to the route's `quick_cost`. Only with extras does that include
    any price of overload.

    Infinite if it breaks a hard rule, or as soon as the route's lateness passes `most_late`.
    """
    most_late = min(most_late, TOLERANCE if problem.rules.hard_deadlines else math.inf)
    if problem.has_extras:
        return _price_of_draft(problem, solution, splice, most_late)
    route, first, resume, stops = splice
    path, states, size = solution.paths[route], solution.states[route], solution.routes[route].size
    courier, old_home = problem.couriers[route], recall(states[size + 1])
    state, here = recall(states[first - 1]), path[first - 1].node
    for index in range(len(stops)):
        # An unsigned index spares the test for a negative one.
        stop: int = np.uint64(stops[index])  # type: ignore[assignment]
        state, here = step(problem, route, state, stop, problem.travel[here, stop], 0.0), stop
        if state.late > most_late or problem.forbidden[stop, route]:
            return math.inf
    leg = problem.travel[here, path[resume].node]
    for position in range(max(resume, 1), size + 1):
        state = step(problem, route, state, path[position].node, leg, 0.0)
        if state.late > most_late:
            return math.inf
        if goes_on_alike(state, recall(states[position])) and not is_flexible(courier):
            home = joined(state, recall(states[position]), old_home)
            break
        leg = path[position + 1].leg
    else:
        home = come_home(problem, route, state, leg)
    is_overloaded = home.load > courier.capacity + TOLERANCE and problem.prices.overload == 0.0
    if is_overloaded or not is_in_time(problem, route, home):
        return math.inf
    idle = int(size + first + len(stops) == resume) - int(size == 0)
    added = quick_cost(problem, route, home) - quick_cost(problem, route, old_home)
    return added + problem.prices.idle * idle


@inlined
def _drafted(problem: Problem, solution: Solution, splice: Splice) -> int:
    """Make the splice on a copy of the path, in `draft`. Returns its length."""
    size = solution.routes[splice.route].size
    for position in range(size + 2):
        solution.draft[position] = solution.paths[splice.route, position]
    return _spliced(problem, solution.draft, size, splice) + 2


@inlined
def _price_of_draft(
    problem: Problem, solution: Solution, splice: Splice, most_late: float
) -> float:
    """Loads, pairs and ready times reach back before the change, so it is made on a copy."""
    route, path, first = (
        splice.route,
        solution.draft[: _drafted(problem, solution, splice)],
        splice.first,
    )
    totals, carried = (
        solution.routes[route],
        load_profile(problem, route, path, solution.scratch.peaks[0, :0]),
    )
    added = overload_cost(problem, totals.excess, carried.excess)
    if added == math.inf or not carried.is_sound:
        return math.inf
    first = first_affected(problem, first)
    state = recall(solution.states[route, first - 1])
    if first == 1:
        state = leave(problem.couriers[route], first_departure(problem, route, path))
    for position in range(first, len(path) - 1):
        state = advance(problem, route, state, path[position])
        if state.late > most_late:
            return math.inf
    home = come_home(problem, route, state, path[len(path) - 1].leg)
    whole = appraise(problem, route, path, home, carried)
    return float(added + whole.cost - totals.quick_cost) if whole.is_feasible else math.inf


@inlined
def price_in_full(problem: Problem, solution: Solution, splice: Splice, precision: float) -> float:
    """What the splice would add to a route whose departure is settled, and is settled again."""
    added, totals = price(problem, solution, splice, math.inf), solution.routes[splice.route]
    if added == math.inf or not needs_search(problem, splice.route):
        return added
    path = solution.draft[: _drafted(problem, solution, splice)]
    return float(cheapest_departure(problem, splice.route, path, precision).cost - totals.cost)
