"""The departure that makes a route cheapest, and the earliest among equals.

Where the only gain is less waiting, the answer follows from one walk. Otherwise the cost is convex
in the departure only piece by piece: a piece ends where a wait runs out, the break moves, a window
closes, or a leg meets the start or end of a rush. Each piece is searched by crossing tangents,
which is exact in a few walks where the cost is linear.
"""

import math
from typing import NamedTuple

from rvrp_model._engine.kernels import breaks, clock
from rvrp_model._engine.kernels.evaluator import (
    advance,
    come_home,
    cost_of,
    first_departure,
    leave,
    overrun,
    overwork,
)
from rvrp_model._engine.kernels.jit import helper, inlined
from rvrp_model._engine.kernels.records import Problem, Records, State

EXACT, ROUGH = 1e-7, 0.03  # the cost by which an answer may miss the best
_TIE = 1e-9
_SAME_OVERRUN = 2e-8
_NUDGE = 1e-6  # minutes; enough to be on one side of a piece's end, whatever the rounding
_OVERRUN_PRICE = 1e6  # only steers the tangents; answers are compared by overrun first
_MOST_CROSSINGS = 60
_ROUGH_STRIDE = 20.0  # minutes; a long route meets a rush anew with nearly every minute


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


@inlined
def is_flexible(courier: Records) -> bool:
    return bool(courier.leave_by > courier.leave_from)


@inlined
def needs_search(problem: Problem, route: int) -> bool:
    """Whether the cheapest departure may be another than `free_delay` gives."""
    courier, rules, prices = problem.couriers[route], problem.rules, problem.prices
    lateness_may_pay = prices.late < prices.wait and not rules.hard_deadlines
    if problem.has_extras:
        lateness_may_pay = (
            prices.late < prices.wait + courier.per_minute and not rules.hard_deadlines
        )
        if clock.has_rush(problem) or clock.has_gaps(problem):
            return is_flexible(courier)
    return is_flexible(courier) and (
        rules.has_usual_times or rules.has_margins or breaks.has_break(courier) or lateness_may_pay
    )


@inlined
def free_delay(courier: Records, waited: float, leeway: float) -> float:
    """The waiting that a later departure removes without making any stop later than it may be."""
    return min(waited, leeway, float(courier.leave_by - courier.leave_from))


@inlined
def quick_cost(problem: Problem, route: int, home: State) -> float:
    """A route's cost at its cheapest departure, unless that `needs_search`."""
    delay = free_delay(problem.couriers[route], home.waited, home.leeway)
    return cost_of(problem, home) - problem.prices.wait * delay


@helper
def cheapest_departure(problem: Problem, route: int, path: Records, precision: float) -> Probe:
    """`path` runs from the depot to the end. No hard rule is broken by more than it has to be."""
    courier = problem.couriers[route]
    # A break that moves can make later stops earlier, so only a rough search gives up on it.
    may_give_up = precision > EXACT or not breaks.has_break(courier)
    best = low = probe(problem, route, path, first_departure(problem, route, path))
    while low.at < courier.leave_by and low.cost < math.inf:
        end = min(low.at + low.reach, courier.leave_by)
        is_past_hope = low.only_rises or low.rising >= best.cost - (precision - EXACT)
        if problem.has_extras:
            end = min(end, low.at + max(low.ripple, _ROUGH_STRIDE * (precision > EXACT)))
            is_past_hope &= best.overwork <= _SAME_OVERRUN
        is_too_late = low.overrun - low.overwork > best.overrun + _SAME_OVERRUN
        if may_give_up and (is_past_hope or is_too_late):
            break
        if low.slope > -_TIE and end == courier.leave_by:
            break
        following = breaks.next_departure(courier, max(end, low.at + _NUDGE))
        high = probe(problem, route, path, min(following, courier.leave_by))
        if low.slope <= -_TIE and end - _NUDGE > low.at and not _is_on(low, high, precision):
            best = _better(best, _lowest(problem, route, path, low, end - _NUDGE, precision))
        if following > courier.leave_by:
            break
        best, low = _better(best, high), high
    return best


@inlined
def _lowest(
    problem: Problem, route: int, path: Records, low: Probe, end: float, precision: float
) -> Probe:
    """The best departure of a piece whose cost is still falling at `low`."""
    high = probe(problem, route, path, end)
    best = _better(low, high)
    for _ in range(_MOST_CROSSINGS if high.slope > -_TIE else 0):
        at = low.at + _above_tangent(high, low) / (high.slope - low.slope)
        if not low.at < at < high.at:
            break
        if precision > EXACT and low.cost + low.slope * (at - low.at) > best.cost - precision:
            break
        middle = probe(problem, route, path, at)
        best = _better(best, middle)
        if _above_tangent(low, middle) <= precision:
            break
        low, high = (middle, high) if middle.slope <= -_TIE else (low, middle)
    return best


@inlined
def _above_tangent(tangent: Probe, other: Probe) -> float:
    rise = other.cost - tangent.cost + _OVERRUN_PRICE * (other.overrun - tangent.overrun)
    return rise - tangent.slope * (other.at - tangent.at)


@inlined
def _is_on(tangent: Probe, other: Probe, precision: float) -> bool:
    return abs(_above_tangent(tangent, other)) <= precision


@inlined
def _better(one: Probe, other: Probe) -> Probe:
    if abs(one.overrun - other.overrun) > _SAME_OVERRUN:
        return one if one.overrun < other.overrun else other
    if abs(one.cost - other.cost) > _TIE:
        return one if one.cost < other.cost else other
    return one if one.at <= other.at else other


@helper
def probe(problem: Problem, route: int, path: Records, departure: float) -> Probe:
    courier, prices = problem.couriers[route], problem.prices
    late_price = prices.late + _OVERRUN_PRICE * problem.rules.hard_deadlines
    # Ending a piece where the cost turns steep is not needed, but saves many crossings.
    is_lateness_dear = late_price + prices.surely_late >= prices.wait > 0.0
    state = leave(courier, departure)
    # Of each minute by which the courier leaves later, `delays` reaches the stop at hand: all of
    # it, but for rush hour, until the first wait. After that it only `widens` the margin, which
    # the wait used up.
    delays, widens, reach, ripple = 1.0, 0.0, math.inf, math.inf
    rise = fall = fastest_fall = early_cost = 0.0
    for position in range(1, len(path) - 1):
        if delays and state.owes_break:
            reach = min(reach, _back(problem, breaks.grace(courier, state.clock), delays))
        before, here = state, path[position]
        node, state = problem.nodes[here.node], advance(problem, route, before, here)
        early = node.usual_start - state.start
        early_price = node.time_price if early > _TIE else 0.0
        early_cost, fastest_fall = early_cost + early_price * early, fastest_fall + early_price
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
        if delays and wait > _TIE:
            reach = min(reach, _back(problem, wait, delays))
            delays, widens, fall = 0.0, delays, fall + prices.wait * delays
        elif delays and before.owes_break > state.owes_break and state.start <= node.earliest:
            reach = 0.0  # the break only just fits in before this stop
        if problem.has_extras and delays:
            reach = min(reach, clock.before_gap(problem, here.node, state.start) / delays)
        margin, spare = before.margin - wait, node.latest - state.start - _TIE
        if delays and spare > 0.0 and is_lateness_dear:
            reach = min(reach, _back(problem, spare + _TIE, delays))
        if margin < -_TIE:
            margin = widens = 0.0
        rise += late_price * (delays + widens) * (margin >= spare)
        rise += delays * prices.surely_late * (spare <= 0.0)
        rise += delays * (node.time_price - early_price)
        fall += delays * early_price
        if widens and state.margin > 0.0:
            widens *= max(margin, 0.0) / state.margin
    leg = path[len(path) - 1].leg
    home = come_home(problem, route, state, leg)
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
    spare = courier.shift_end - home.clock - _TIE
    rise += _OVERRUN_PRICE * delays * (spare <= 0.0)
    rise += prices.late * (delays + widens) * (problem.rules.has_margins and home.margin >= spare)
    if delays and spare > 0.0:
        reach = min(reach, _back(problem, spare + _TIE, delays))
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
    is_over = beyond > _TIE or (beyond > -_TIE and grows > 0.0)
    if beyond * grows < 0.0 and abs(beyond) > _TIE:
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
        found.slope + grows * (courier.per_minute + _OVERRUN_PRICE * is_over),
        (found.rising if is_steady else home.floor) + courier.per_minute * busy,
        only_rises and is_steady,
        reach,
        found.ripple,
        found.duty,
        overworked,
    )
