"""A route as driven from one departure, with the slopes that lead to a better one."""

import math
from typing import NamedTuple

from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.evaluator import (
    advance,
    come_home,
    cost_of,
    leave,
    margins_after,
    overrun,
    overwork,
)
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import Problem, Records, State

TIE = 1e-9
OVERRUN_PRICE = 1e6  # only steers the tangents; answers are compared by overrun first


class Probe(NamedTuple):
    """A route as driven from one departure, and what leaving a little later would do."""

    at: float
    cost: float
    overrun: float
    slope: float  # of the cost plus the priced overrun
    rising: float  # the part of the cost that a later departure does not lower
    only_rises: bool  # that part grows faster than all the rest can fall
    reach: float  # minutes to the end of this piece
    ripple: float  # or to where only the traffic on some leg changes
    duty: float
    overwork: float  # the part of `overrun` that a later departure may lower


@helper
def probe(problem: Problem, route: int, path: Records, departure: float) -> Probe:
    courier, prices = problem.couriers[route], problem.prices
    late_price = prices.late + OVERRUN_PRICE * problem.rules.hard_deadlines
    # Ending a piece where the cost turns steep is not needed, but saves many crossings.
    is_lateness_dear = late_price + prices.surely_late >= prices.wait > 0.0
    state = leave(courier, departure)
    # Of each minute by which the courier leaves later, `delays` reaches the stop at hand: all of
    # it, but for rush hour, until the first wait. After that it only `widens` the margin, which
    # the wait used up, and `widens_day` is the same for the margin's part for a slow day.
    delays, widens, reach, ripple = 1.0, 0.0, math.inf, math.inf
    rise = fall = fastest_fall = early_cost = widens_day = 0.0
    for position in range(1, len(path) - 1):
        if delays and state.owes_break:
            reach = min(reach, _back(problem, breaks.grace(courier, state.clock), delays))
        before, here = state, path[position]
        node, state = problem.nodes[here.node], advance(problem, route, before, here)
        early, sooner = node.usual_start - state.start, node.last_start - state.start
        for_early, for_sooner = node.time_price * (early > TIE), node.shift_price * (sooner > TIE)
        early_price = for_early + for_sooner
        early_cost += for_early * early + for_sooner * sooner
        fastest_fall += early_price
        if not (delays or widens):
            continue
        if problem.has_extras and delays and clock.has_rush(problem):
            arrives, change = _in_traffic(problem, route, before, here.leg, delays)
            delays, ripple, rise = (
                arrives,
                min(ripple, change),
                rise + prices.drive * (arrives - delays),
            )
        wait = state.waited - before.waited
        whole, of_day = margins_after(problem, route, before, here.leg)
        widens = _after_leg(before, whole, of_day, widens, widens_day)
        on_arrival = widens
        if delays and wait > TIE:
            reach = min(reach, _back(problem, wait, delays))
            delays, widens, fall = 0.0, delays, fall + prices.wait * delays
        elif delays and before.owes_break > state.owes_break and state.start <= node.earliest:
            reach = 0.0  # the break only just fits in before this stop
        if problem.has_extras and delays:
            reach = min(reach, clock.before_gap(problem, here.node, state.start) / delays)
        margin, spare = whole - wait, node.latest - state.start - TIE
        if delays and spare > 0.0 and is_lateness_dear:
            reach = min(reach, _back(problem, spare + TIE, delays))
        if margin < -TIE:
            margin = widens = 0.0
        if of_day > 0.0:  # a wait leaves the same share of both
            left = max(margin, 0.0) / whole
            widens_day = widens_day * left + of_day * (widens - left * on_arrival) / whole
        rise += late_price * (delays + widens) * (margin >= spare)
        rise += delays * prices.surely_late * (spare <= 0.0)
        rise += delays * (node.time_price + node.shift_price - early_price)
        fall += delays * early_price
        if widens and state.margin > 0.0:
            widens *= max(margin, 0.0) / state.margin
    leg = path[len(path) - 1].leg
    home = come_home(problem, route, state, leg)
    widens = _after_leg(state, home.margin, home.day_margin, widens, widens_day)
    if delays and state.owes_break and not home.owes_break:
        reach = min(reach, _back(problem, breaks.grace(courier, state.clock), delays))
    if problem.has_extras and delays and clock.has_rush(problem):
        arrives, change = _in_traffic(problem, route, state, leg, delays)
        delays, ripple, rise = (
            arrives,
            min(ripple, change),
            rise + prices.drive * (arrives - delays),
        )
    if delays and home.owes_break:
        reach = min(reach, _back(problem, breaks.grace(courier, home.clock), delays))
    spare = courier.shift_end - home.clock - TIE
    rise += OVERRUN_PRICE * delays * (spare <= 0.0)
    rise += prices.late * (delays + widens) * (problem.rules.has_margins and home.margin >= spare)
    if delays and spare > 0.0:
        reach = min(reach, _back(problem, spare + TIE, delays))
    found = Probe(
        departure,
        cost_of(problem, home),
        overrun(problem, route, home),
        rise - fall,
        home.floor + home.off_time - early_cost,
        rise >= fastest_fall + prices.wait * (not delays),
        reach,
        ripple,
        home.clock - departure,
        0.0,
    )
    if problem.has_extras:
        return _with_duty(problem, route, path, found, home, delays, fastest_fall > 0.0)
    return found


@inlined
def _after_leg(
    before: State, whole: float, of_day: float, widens: float, widens_day: float
) -> float:
    """How fast the margin widens at a leg's end, where it is `whole`, from that at its start."""
    if whole <= before.margin:
        return widens
    return (before.margin * widens + (of_day - before.day_margin) * widens_day) / whole


@inlined
def _back(problem: Problem, minutes: float, delays: float) -> float:
    """From minutes at a stop to minutes of departure."""
    return minutes / delays if problem.has_extras else minutes


@inlined
def _in_traffic(
    problem: Problem, route: int, state: State, leg: float, delays: float
) -> tuple[float, float]:
    """How much of a later departure reaches the leg's end, and for how long that holds."""
    minutes, rest = clock.on_the_road(problem, route, state, leg)
    courier, arrival = problem.couriers[route], state.clock + minutes + rest
    first, last = clock.period_at(problem, state.clock), clock.period_at(problem, arrival)
    arrives, change = delays * last.factor / first.factor, (first.until - state.clock) / delays
    if rest and state.clock < courier.break_from:
        change = min(change, (courier.break_from - state.clock) / delays)
    elif rest:
        resumed = clock.period_at(problem, state.clock + rest)
        arrives, change = (
            delays * last.factor / resumed.factor,
            (resumed.until - state.clock - rest) / delays,
        )
    elif state.owes_break:
        change = min(change, breaks.grace(courier, arrival) / arrives)
    return arrives, min(change, (last.until - arrival) / arrives)


@inlined
def _with_duty(
    problem: Problem,
    route: int,
    path: Records,
    found: Probe,
    home: State,
    delays: float,
    is_early: bool,
) -> Probe:
    """With the cost of duty, and its limit. `delays` is the share that reaches the end."""
    courier, grows = problem.couriers[route], delays - 1.0
    beyond, reach = found.duty - courier.max_duty, found.reach
    is_over = beyond > TIE or (beyond > -TIE and grows > 0.0)
    if beyond * grows < 0.0 and abs(beyond) > TIE:
        reach = min(reach, -beyond / grows)
    busy = 0.0
    for position in range(1, len(path) if courier.per_minute else 0):
        busy += path[position].leg * courier.pace * problem.extras.least_factor
        busy += problem.nodes[path[position].node].service * (position < len(path) - 1)
    is_steady = not clock.has_rush(problem)
    # With no wait and no start before its usual time, only traffic could reward leaving later.
    has_little_to_gain = not (clock.has_gaps(problem) or courier.per_minute)
    only_rises = found.only_rises and (has_little_to_gain or (delays > 0.0 and not is_early))
    overworked = overwork(problem, route, found.duty)
    return Probe(
        found.at,
        found.cost + courier.per_minute * found.duty,
        found.overrun + overworked,
        found.slope + grows * (courier.per_minute + OVERRUN_PRICE * is_over),
        (found.rising if is_steady else home.floor) + courier.per_minute * busy,
        only_rises and is_steady,
        reach,
        found.ripple,
        found.duty,
        overworked,
    )
