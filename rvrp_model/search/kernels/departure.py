"""The departure that makes a route cheapest, and the earliest among equals.

Where the only gain is less waiting, the answer follows from one walk. Otherwise the cost is convex
in the departure only piece by piece: a piece ends where a wait runs out, the break moves, a window
closes, or a leg meets the start or end of a rush. Each piece is searched by crossing tangents,
which is exact in a few walks where the cost is linear.
"""

import math

from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.probe import OVERRUN_PRICE, TIE, Probe, probe
from rvrp_model.search.kernels.records import Problem, Records

# The cost by which an answer may miss the best. A GUESS needs no search.
EXACT, ROUGH, GUESS = 1e-7, 0.03, math.inf
_SAME_OVERRUN = 2e-8
_NUDGE = 1e-6  # minutes; enough to be on one side of a piece's end, whatever the rounding
_MOST_CROSSINGS = 60
_ROUGH_STRIDE = 20.0  # minutes; a long route meets a rush anew with nearly every minute


@inlined
def is_flexible(courier: Records) -> bool:
    return bool(courier.leave_by > courier.leave_from)


@inlined
def is_steady(problem: Problem, courier: Records) -> bool:
    """Whether a delay only ever passes on or dies in a wait."""
    return not (breaks.has_break(courier) or clock.has_rush(problem) or clock.has_gaps(problem))


@inlined
def needs_search(problem: Problem, courier: Records) -> bool:
    """Whether the cheapest departure may be another than the first with the least waiting."""
    rules, prices = problem.rules, problem.prices
    lateness_may_pay = prices.late < prices.wait + courier.per_minute and not rules.hard_deadlines
    is_priced = rules.has_usual_times or rules.has_margins or lateness_may_pay
    return is_flexible(courier) and (is_priced or not is_steady(problem, courier))


@helper
def cheapest_departure(
    problem: Problem, route: int, path: Records, first: float, precision: float
) -> float:
    """The best departure from `first` on. No hard rule is broken by more than it has to be."""
    courier = problem.couriers[route]
    best = low = probe(problem, route, path, first)
    while low.at < courier.leave_by:
        stride = max(low.ripple, _ROUGH_STRIDE if precision > EXACT else 0.0)
        end = min(low.at + min(low.reach, stride), courier.leave_by)
        is_past_hope = low.only_rises or low.rising >= best.cost - (precision - EXACT)
        is_past_hope = is_past_hope and best.overwork <= _SAME_OVERRUN
        is_too_late = low.overrun - low.overwork > best.overrun + _SAME_OVERRUN
        # A break that moves can make later stops earlier, and so mend a route that is late.
        is_good_enough = precision > EXACT and best.overrun + best.late <= _SAME_OVERRUN
        if (is_past_hope or is_too_late) and (is_good_enough or not breaks.has_break(courier)):
            break
        if low.slope > -TIE and end == courier.leave_by:
            break
        following = breaks.next_departure(courier, max(end, low.at + _NUDGE))
        high = probe(problem, route, path, min(following, courier.leave_by))
        if low.slope <= -TIE and end - _NUDGE > low.at and not _is_on(low, high, precision):
            best = _better(best, _lowest(problem, route, path, low, end - _NUDGE, precision))
        if following > courier.leave_by:
            break
        best, low = _better(best, high), high
    return best.at


@inlined
def _lowest(
    problem: Problem, route: int, path: Records, low: Probe, end: float, precision: float
) -> Probe:
    """The best departure of a piece whose cost is still falling at `low`."""
    high = probe(problem, route, path, end)
    best = _better(low, high)
    for _ in range(_MOST_CROSSINGS if high.slope > -TIE else 0):
        at = low.at + _above_tangent(high, low) / (high.slope - low.slope)
        if not low.at < at < high.at:
            break
        if precision > EXACT and low.cost + low.slope * (at - low.at) > best.cost - precision:
            break
        middle = probe(problem, route, path, at)
        best = _better(best, middle)
        if _above_tangent(low, middle) <= precision:
            break
        low, high = (middle, high) if middle.slope <= -TIE else (low, middle)
    return best


@inlined
def _above_tangent(tangent: Probe, other: Probe) -> float:
    rise = other.cost - tangent.cost + OVERRUN_PRICE * (other.overrun - tangent.overrun)
    return rise - tangent.slope * (other.at - tangent.at)


@inlined
def _is_on(tangent: Probe, other: Probe, precision: float) -> bool:
    return abs(_above_tangent(tangent, other)) <= precision


@inlined
def _better(one: Probe, other: Probe) -> Probe:
    if abs(one.overrun - other.overrun) > _SAME_OVERRUN:
        return one if one.overrun < other.overrun else other
    if abs(one.cost - other.cost) > TIE:
        return one if one.cost < other.cost else other
    return one if one.at <= other.at else other
