"""Rules of the clock among the extras: rush hour, slow vehicles, and gaps between windows."""

import math

from rvrp_model.search.kernels import breaks
from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import Problem, Records, State

_ROUNDING = 1e-9


@inlined
def has_rush(problem: Problem) -> bool:
    return len(problem.extras.rush) > 0


@inlined
def has_gaps(problem: Problem) -> bool:
    return bool(problem.extras.gaps.shape[1] > 0)


@inlined
def driving(problem: Problem, route: int, clock: float, leg: float) -> float:
    """The minutes that a leg takes from then on. The speed changes on the way, as a period begins
    or ends, so leaving later never arrives earlier (Ichoua, Gendreau and Potvin, 2003)."""
    left: float = leg * problem.couriers[route].pace
    now = clock
    for index in range(len(problem.extras.rush) if clock + left < math.inf else 0):
        period = problem.extras.rush[index]
        if now + left * period.factor <= period.until:
            return float(now - clock + left * period.factor)
        if now < period.until:
            left, now = left - (period.until - now) / period.factor, period.until
    return left


@inlined
def on_the_road(problem: Problem, route: int, state: State, leg: float) -> tuple[float, float]:
    """The minutes of driving, and those of a break on the way that puts the rest of the leg off
    into other traffic. Without rush hour it is all one where on the leg a break falls."""
    courier, minutes = problem.couriers[route], driving(problem, route, state.clock, leg)
    is_due = state.owes_break and breaks.grace(courier, state.clock + minutes) < 0.0
    if not (has_rush(problem) and is_due and minutes < math.inf):
        return minutes, 0.0
    pause, left, now = max(state.clock, courier.break_from), leg * courier.pace, state.clock
    for period in problem.extras.rush:
        until = min(period.until, pause)
        if now < until:
            left, now = left - (until - now) / period.factor, until
    rest = driving(problem, route, pause + courier.break_minutes, left / courier.pace)
    return pause - state.clock + rest, courier.break_minutes


@inlined
def period_at(problem: Problem, clock: float) -> Records:
    index = 0
    while index < len(problem.extras.rush) - 1 and problem.extras.rush[index].until <= clock:
        index += 1
    return problem.extras.rush[index]


@inlined
def opening(problem: Problem, stop: int, wanted: float) -> float:
    """The first start from `wanted` on that is not between two windows."""
    gaps = problem.extras.gaps
    for gap in range(gaps.shape[1]):
        if gaps[stop, gap, 0] + _ROUNDING < wanted < gaps[stop, gap, 1]:
            return float(gaps[stop, gap, 1])
    return wanted


@inlined
def before_gap(problem: Problem, stop: int, start: float) -> float:
    """How much later a start could be without falling between two windows."""
    gaps = problem.extras.gaps
    for gap in range(gaps.shape[1]):
        if start < gaps[stop, gap, 1]:
            return max(float(gaps[stop, gap, 0] - start), 0.0)
    return math.inf
