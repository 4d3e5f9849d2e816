"""A guess, in constant time, at what inserting a stop does. It only filters: the evaluator decides.

Without breaks, margins and extras it is exact on whether the stop fits, and never overstates
lateness.
"""

import math
from typing import NamedTuple

from rvrp_model.search.kernels.clock import opening
from rvrp_model.search.kernels.departure import free_delay, is_flexible
from rvrp_model.search.kernels.evaluator import time_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import Problem, Solution


class Guess(NamedTuple):
    delay: float  # of the arrival at the next stop
    overtime: float  # the return, less the shift's end
    late: float  # these three are what the insertion adds
    wait: float
    off_time: float


@inlined
def guess(
    problem: Problem,
    solution: Solution,
    stop: int,
    route: int,
    position: int,
    there: float,
    detour: float,
) -> Guess:
    """For the stop in front of that position, with `there` as the leg that leads to it."""
    node, courier, totals = problem.nodes[stop], problem.couriers[route], solution.routes[route]
    before, home = solution.states[route, position - 1], solution.states[route, totals.size + 1]
    if position < totals.suffix_from:
        look_ahead(problem, solution, route, position)
    ahead, wait_ahead = solution.outlooks[route, position], home.waited - before.waited
    ready = before.clock + there
    wait = max(node.earliest - ready, 0.0)
    if problem.has_extras:
        wait = opening(problem, stop, ready + wait) - ready
    overdue = ready + max(wait, before.margin) - node.latest
    delay = detour + wait + node.service
    late = max(overdue, 0.0) + ahead.late_rate * delay + max(delay - ahead.slack, 0.0)
    added_wait, start = wait - min(delay, wait_ahead), ready + wait
    if is_flexible(courier):
        slack = 0.0 if ahead.late_rate > 0.0 else ahead.slack - delay
        leeway = min(before.leeway, before.waited + wait + max(min(-overdue, slack), 0.0))
        added_wait -= free_delay(courier, home.waited + added_wait, leeway)
        added_wait += free_delay(courier, home.waited, home.leeway)
        start += max(totals.put_off - before.waited - wait, 0.0)
    off_time = time_penalty(node, start) + ahead.time_rate * delay
    overtime = home.clock + max(delay - wait_ahead, min(delay, 0.0)) - courier.shift_end
    return Guess(delay, overtime, late, added_wait, off_time)


@helper
def look_ahead(problem: Problem, solution: Solution, route: int, first: int) -> None:
    """Bring the outlooks up to date, from the route's end back to that position."""
    path, states, totals = solution.paths[route], solution.states[route], solution.routes[route]
    outlooks = solution.outlooks[route]
    if totals.suffix_from > totals.size + 1:
        totals.suffix_from = totals.size + 1
        last, home = outlooks[totals.size + 1], states[totals.size + 1]
        last.late_rate, last.slack, last.time_rate = 0.0, math.inf, 0.0
        if problem.rules.has_margins and not problem.rules.hard_deadlines:
            spare = problem.couriers[route].shift_end - home.clock - home.margin
            last.late_rate, last.slack = (1.0, math.inf) if spare < 0.0 else (0.0, spare)
    known = outlooks[totals.suffix_from]
    late_rate, slack, time_rate = known.late_rate, known.slack, known.time_rate
    for position in range(totals.suffix_from - 1, max(first, 1) - 1, -1):
        state, before = states[position], states[position - 1]
        node, wait = problem.nodes[path[position].node], state.waited - before.waited
        spare = node.latest - state.start - max(before.margin - wait, 0.0)
        if spare < 0.0:
            late_rate += 1.0
        else:
            slack = min(slack, spare)
        if problem.rules.has_usual_times:
            start = state.start + max(totals.put_off - state.waited, 0.0)
            time_rate += math.copysign(node.time_price, start - node.usual_start)
            time_rate += math.copysign(node.shift_price, start - node.last_start)
        if wait > 0.0:  # a delay does nothing from here on until it has used up this wait
            time_rate = 0.0
            if wait > before.margin:
                slack = wait - before.margin + (0.0 if late_rate > 0.0 else slack)
                late_rate = 0.0
        outlook = outlooks[position]
        outlook.late_rate, outlook.slack, outlook.time_rate = late_rate, slack, time_rate
    totals.suffix_from = min(totals.suffix_from, first)
