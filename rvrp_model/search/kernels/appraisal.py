"""A whole route's cost and feasibility by the evaluator, at a good departure."""

import math

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels import breaks
from rvrp_model.search.kernels.departure import (
    EXACT,
    GUESS,
    cheapest_departure,
    is_flexible,
    is_steady,
    needs_search,
)
from rvrp_model.search.kernels.evaluator import (
    come_home,
    first_departure,
    leave,
    overtime,
    overwork,
    step,
    time_cost,
    time_penalty,
)
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import NO_WAY, NOWHERE, Problem, Records
from rvrp_model.search.kernels.segments import estimated
from rvrp_model.search.kernels.solution import Solution

SHORT_ROUTE = 12  # stops
_CURVED_SHARE = 0.5
_STEP_BACK = 10.0  # minutes, at least, from a departure that turns out too late
_SAME_OVERRUN, _SAME_COST = 2e-8, 1e-6


@inlined
def unfairness(problem: Problem, duty: float) -> float:
    """The price of duty over the fair one. No route gains by being drawn out.

    Far over it the slope stops growing, or one whose stops are all pinned would be made late.
    """
    over = max(duty - problem.prices.fair_duty, 0.0)
    curved = min(over, _CURVED_SHARE * problem.prices.fair_duty)
    return problem.prices.unfair * curved * (2.0 * over - curved)


@inlined
def value(status: Records, totals: Records) -> float:
    """An appraised route's cost with its lateness and overload, at the prices in force."""
    priced = status.late_price * totals.late + status.overload_price * totals.excess
    return float(totals.cost + priced)


@helper
def appraise(
    problem: Problem, solution: Solution, route: int, precision: float, insists: bool
) -> None:
    """Work out the route's cost, lateness and feasibility.

    The departure is first guessed from the segments and from the last one, and then searched for
    with that `precision`. Unless it `insists`, it gives up on a route that no guess makes feasible.
    """
    courier, totals = problem.couriers[route], solution.routes[route]
    path = solution.paths[route, : totals.size + 2]
    first = first_departure(courier, path[0].ready)
    is_sound = _is_sound(problem, solution, route)
    solution.marks[route].is_appraised = True
    if totals.size == 0 or not problem.rules.has_clock:
        totals.cost, totals.departure, totals.is_feasible = totals.bound, first, is_sound
        totals.late = totals.duty = totals.overrun = totals.reducible = totals.put_off = 0.0
        return
    may_choose = is_flexible(courier) and first < courier.leave_by
    departure = least_waiting = first
    if may_choose:
        mark = estimated(problem, solution, route)
        least_waiting = max(mark.best_departure, first)
        if problem.prices.wait + courier.per_minute > 0.0 or courier.max_duty < math.inf:
            departure = least_waiting + min(totals.put_off, 0.0)
        if totals.put_off > 0.0:
            departure = max(departure, min(totals.departure, mark.last_departure))
        departure = _allowed(courier, first, departure)

    totals.overrun = math.inf
    _drive(problem, solution, route, departure)
    for turn in range(2 if may_choose and not is_steady(problem, courier) else 0):
        if departure > first and (totals.overrun > TOLERANCE or totals.late > 0.0):
            back = max(_STEP_BACK, courier.break_minutes)
            departure = _allowed(courier, first, departure - back if turn == 0 else first)
            _drive(problem, solution, route, departure)
    if may_choose and precision < GUESS and totals.duty < NO_WAY:
        is_hopeful = is_sound and totals.overrun <= TOLERANCE and needs_search(problem, courier)
        may_mend = needs_search(problem, courier) and totals.overrun > TOLERANCE
        if is_hopeful or (insists and (may_mend or precision <= EXACT)):
            departure = cheapest_departure(problem, route, path, first, precision)
            _drive(problem, solution, route, departure)
            totals.put_off = totals.departure - least_waiting
    totals.is_feasible = is_sound and totals.overrun <= TOLERANCE


@inlined
def _allowed(courier: Records, first: float, wanted: float) -> float:
    departure = breaks.next_departure(courier, min(max(wanted, first), courier.leave_by))
    return departure if departure <= courier.leave_by else first


@helper
def _drive(problem: Problem, solution: Solution, route: int, departure: float) -> None:
    """Drive the route from this departure, and take that unless the one at hand is better."""
    courier, totals = problem.couriers[route], solution.routes[route]
    path, starts, prices = solution.paths[route], solution.starts[route], problem.prices
    state = leave(courier, departure)
    for position in range(1, totals.size + 1):
        state = step(problem, courier, state, path[position])
        starts[position] = state.start
    home = come_home(problem, courier, state, path[totals.size + 1].leg)
    overrun = overtime(problem, courier, home) + overwork(courier, departure, home)
    duty = home.clock - departure
    busy = totals.driven * courier.pace * problem.rules.least_factor + totals.service
    timed = time_cost(problem, courier, departure, home) - courier.per_minute * busy
    cost = totals.bound + timed + unfairness(problem, duty)
    if totals.overrun < math.inf:
        dearer = cost - totals.cost + prices.late * (home.late - totals.late)
        is_as_sound = overrun >= totals.overrun - _SAME_OVERRUN
        if overrun > totals.overrun + _SAME_OVERRUN or (is_as_sound and dearer > _SAME_COST):
            return
    totals.cost, totals.late, totals.overrun, totals.duty = cost, home.late, overrun, duty
    totals.departure = departure
    # A small change may end all waiting, but shifts the times of only some stops much.
    waiting = (prices.wait + courier.per_minute) * home.waited + unfairness(problem, duty)
    share = min(SHORT_ROUTE / totals.size, 1.0)
    totals.reducible = waiting + share * (cost - totals.bound - waiting)


@inlined
def is_within_limits(courier: Records, totals: Records) -> bool:
    """Whether a route keeps the rules that its sums show."""
    is_few = totals.size - totals.reloads <= courier.max_stops
    is_few = is_few and totals.reloads < courier.max_trips
    return bool(is_few and totals.barred == 0 and totals.km <= courier.max_km + TOLERANCE)


@inlined
def _is_sound(problem: Problem, solution: Solution, route: int) -> bool:
    """Whether a route keeps the rules that depend neither on its times nor on its load."""
    courier, totals, path = problem.couriers[route], solution.routes[route], solution.paths[route]
    for position in range(1, totals.size + 1 if problem.rules.has_pairs else 0):
        node = problem.nodes[path[position].node]
        if node.partner != NOWHERE:
            other = solution.where[node.partner]
            if other.route != route or (other.position < position) != node.is_second:
                return False
            if path[other.position].trip != path[position].trip:
                return False
    return is_within_limits(courier, totals) and path[0].ready <= courier.ready_by + TOLERANCE


@helper
def note_times(problem: Problem, solution: Solution, route: int) -> None:
    """Note for the estimates what each stop's time costs, and what a delay from there would."""
    path, starts, rate = solution.paths[route], solution.starts[route], 0.0
    for position in range(solution.routes[route].size, 0, -1):
        node, place = problem.nodes[path[position].node], solution.where[path[position].node]
        start = starts[position]
        rate += math.copysign(node.time_price, start - node.usual_start)
        rate += math.copysign(node.shift_price, start - node.last_start)
        if start <= node.earliest:  # a wait absorbs the delay
            rate = 0.0
        place.off_time, place.time_rate = time_penalty(node, start), rate
