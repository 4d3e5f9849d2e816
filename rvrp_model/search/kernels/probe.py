"""A route as driven from one departure, with the slopes that lead to a better one."""

import math
from typing import NamedTuple

from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.evaluator import (
    State,
    come_home,
    leave,
    margins_after,
    overtime,
    overwork,
    step,
    time_cost,
)
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import Problem, Records

TIE = 1e-9
OVERRUN_PRICE = 1e6  # only steers the tangents; answers are compared by overrun first
_STRIDE = 10.0  # minutes between the departures tried, where the break moves with them


class Probe(NamedTuple):
    """A route as driven from one departure, and what leaving a little later would do."""

    at: float
    cost: float
    late: float
    overrun: float
    overwork: float  # the part of `overrun` that a later departure may lower
    slope: float  # of the cost plus the priced overrun
    rising: float  # the part of the cost that a later departure does not lower
    only_rises: bool  # that part grows faster than all the rest can fall
    reach: float  # minutes to the end of this piece
    ripple: float  # or to where only the traffic on some leg changes


@helper
def probe(problem: Problem, route: int, path: Records, departure: float) -> Probe:
    courier, prices, rules = problem.couriers[route], problem.prices, problem.rules
    overrun_price = OVERRUN_PRICE if rules.hard_deadlines else 0.0
    # Ending a piece where the cost turns steep is not needed, but saves many crossings.
    is_lateness_dear = rules.hard_deadlines or prices.late >= prices.wait > 0.0
    state, last = leave(courier, departure), len(path) - 1
    stays_put = state.rests_by == courier.break_by  # otherwise the break moves with the departure
    # Of each minute by which the courier leaves later, `delays` reaches the stop at hand: all of
    # it, but for rush hour, until the first wait. After that it only `widens` the margin, which
    # the wait used up, and `widens_day` is the same for the margin's part for a slow day.
    delays, widens, ripple = 1.0, 0.0, math.inf
    reach = _STRIDE if breaks.follows_the_work(courier) else math.inf
    rise = fall = fastest_fall = early_cost = widens_day = busy = 0.0
    for position in range(1, last + 1):
        before, here = state, path[position]
        if position == last:
            state = come_home(problem, courier, before, here.leg)
        else:
            state = step(problem, courier, before, here)
        node, wait = problem.nodes[here.node], state.waited - before.waited
        early, sooner = node.usual_start - state.start, node.last_start - state.start
        for_early = node.time_price if early > TIE else 0.0
        for_sooner = node.shift_price if sooner > TIE else 0.0
        early_cost += for_early * early + for_sooner * sooner
        fastest_fall += for_early + for_sooner
        busy += here.leg * courier.pace * rules.least_factor + (state.clock - state.start)
        if delays == 0.0 and widens == 0.0:
            continue
        if delays > 0.0 and before.owed > 0.0 and stays_put:
            reach = min(reach, (before.rests_by - before.clock) / delays)
        if delays > 0.0 and clock.has_rush(problem):
            arrives, change = _in_traffic(problem, before, state, delays, stays_put)
            rise += prices.drive * (arrives - delays)
            delays, ripple = arrives, min(ripple, change)
        whole, of_day = margins_after(problem, before, state.drive)
        if whole > before.margin:
            widens = (before.margin * widens + (of_day - before.day_margin) * widens_day) / whole
        if position == last:
            break
        on_arrival = widens
        if delays > 0.0 and wait > TIE:
            reach = min(reach, wait / delays)
            delays, widens, fall = 0.0, delays, fall + prices.wait * delays
        elif delays > 0.0 and before.owed > state.owed and state.start <= node.earliest:
            reach = 0.0  # the break only just fits in before this stop
        margin, spare = whole - wait, node.latest - state.start - TIE
        if delays > 0.0:
            reach = min(reach, clock.before_gap(problem, here.node, state.start) / delays)
            if spare <= 0.0:
                rise += delays * (prices.late * node.late_weight - prices.risk + overrun_price)
            elif is_lateness_dear:
                reach = min(reach, (spare + TIE) / delays)
        if margin < -TIE:
            margin = widens = 0.0
        if of_day > 0.0:  # a wait leaves the same share of both
            left = max(margin, 0.0) / whole
            widens_day = widens_day * left + of_day * (widens - left * on_arrival) / whole
        if margin >= spare:
            rise += prices.risk * (delays + widens)
        rise += delays * (node.time_price + node.shift_price - for_early - for_sooner)
        fall += delays * (for_early + for_sooner)
        if widens != 0.0 and state.margin > 0.0:
            widens *= max(margin, 0.0) / state.margin

    spare, grows = courier.shift_end - state.clock - TIE, delays - 1.0  # as the duty does
    if rules.has_margins and state.margin >= spare:
        rise += prices.risk * (delays + widens)
    if delays > 0.0:
        if state.owed > 0.0 and stays_put:
            reach = min(reach, (state.rests_by - state.clock) / delays)
        if spare > 0.0:
            reach = min(reach, (spare + TIE) / delays)
        else:
            rise += OVERRUN_PRICE * delays
    beyond, slope = state.clock - departure - courier.max_duty, rise - fall
    if beyond > TIE or (beyond > -TIE and grows > 0.0):
        slope += grows * OVERRUN_PRICE
    if abs(beyond) > TIE and beyond * grows < 0.0:
        reach = min(reach, -beyond / grows)

    lateness, overworked = prices.late * state.late, overwork(courier, departure, state)
    rising = lateness + courier.per_minute * busy
    only_rises = rise >= fastest_fall + (prices.wait if delays == 0.0 else 0.0)
    if clock.has_rush(problem):
        only_rises = False
    else:
        rising += state.off_time - early_cost
    if clock.has_gaps(problem) or courier.per_minute > 0.0:
        only_rises = only_rises and delays > 0.0 and fastest_fall == 0.0
    return Probe(
        departure,
        time_cost(problem, courier, departure, state) + lateness,
        state.late,
        overtime(problem, courier, state) + overworked,
        overworked,
        slope + grows * courier.per_minute,
        rising,
        only_rises,
        reach,
        ripple,
    )


@inlined
def _in_traffic(
    problem: Problem, before: State, after: State, delays: float, stays_put: bool
) -> tuple[float, float]:
    """How much of a later departure reaches a leg's end, and for how long that holds."""
    arrival = before.clock + after.drive
    rest = before.owed - after.owed if after.rests_from < arrival else 0.0
    first, last = clock.period_at(problem, before.clock), clock.period_at(problem, arrival + rest)
    arrives, change = delays * last.factor / first.factor, (first.until - before.clock) / delays
    if rest > 0.0 and before.clock < before.rests_from:
        change = min(change, (before.rests_from - before.clock) / delays)
    elif rest > 0.0:
        resumed = clock.period_at(problem, before.clock + rest)
        arrives = delays * last.factor / resumed.factor
        change = (resumed.until - before.clock - rest) / delays
    elif before.owed > 0.0 and stays_put:
        change = min(change, (before.rests_by - arrival) / arrives)
    return arrives, min(change, (last.until - arrival - rest) / arrives)
