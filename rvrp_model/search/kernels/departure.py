"""The departure that makes a route cheapest, and the earliest among equals.

Where the only gain is less waiting, the answer follows from one walk. Otherwise the cost is convex
in the departure only piece by piece: a piece ends where a wait runs out, the break moves, a window
closes, or a leg meets the start or end of a rush. Each piece is searched by crossing tangents,
which is exact in a few walks where the cost is linear.
"""

import math

from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.evaluator import cost_of, first_departure
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.probe import OVERRUN_PRICE, TIE, Probe, probe
from rvrp_model.search.kernels.records import Problem, Records, State

EXACT, ROUGH = 1e-7, 0.03  # the cost by which an answer may miss the best
_SAME_OVERRUN = 2e-8
_NUDGE = 1e-6  # minutes; enough to be on one side of a piece's end, whatever the rounding
_MOST_CROSSINGS = 60
_ROUGH_STRIDE = 20.0  # minutes; a long route meets a rush anew with nearly every minute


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
        if low.slope > -TIE and end == courier.leave_by:
            break
        following = breaks.next_departure(courier, max(end, low.at + _NUDGE))
        high = probe(problem, route, path, min(following, courier.leave_by))
        if low.slope <= -TIE and end - _NUDGE > low.at and not _is_on(low, high, precision):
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
