"""Rush hour, slow vehicles, and the gaps between a request's windows."""

import math

from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import Problem, Records

_ROUNDING = 1e-9


@inlined
def has_rush(problem: Problem) -> bool:
    return len(problem.rush) > 0


@inlined
def has_gaps(problem: Problem) -> bool:
    return bool(problem.gaps.shape[1] > 0)


@inlined
def driving(problem: Problem, clock: float, way: float) -> float:
    """The minutes that it takes from then on to drive what takes `way` minutes on free roads."""
    return _forwards(problem.rush, clock, way) if has_rush(problem) else way


@inlined
def last_leaving(problem: Problem, arrival: float, way: float) -> float:
    """The inverse of `driving`: when to leave in order to arrive then."""
    return _backwards(problem.rush, arrival, way) if has_rush(problem) else arrival - way


@helper
def _forwards(rush: Records, clock: float, way: float) -> float:
    """Drive at each period's speed for as long as it lasts.

    Leaving later then never arrives earlier (Ichoua, Gendreau and Potvin, 2003).
    """
    now = clock
    for index in range(len(rush) if clock + way < math.inf else 0):
        period = rush[index]
        if now + way * period.factor <= period.until:
            return float(now - clock + way * period.factor)
        if now < period.until:
            way, now = way - (period.until - now) / period.factor, period.until
    return way


@helper
def _backwards(rush: Records, now: float, way: float) -> float:
    for index in range(len(rush) - 1, 0, -1):
        begins, factor = rush[index - 1].until, rush[index].factor
        if now - way * factor >= begins:
            return float(now - way * factor)
        if now > begins:
            way, now = way - (now - begins) / factor, begins
    return float(now - way * rush[0].factor)


@helper
def driving_with_pause(rush: Records, clock: float, way: float, pause: float, rest: float) -> float:
    """The minutes of driving, where a break at `pause` puts off the rest into other traffic."""
    now = clock
    for index in range(len(rush)):
        until = min(rush[index].until, pause)
        if now < until:
            way, now = way - (until - now) / rush[index].factor, until
    return pause - clock + _forwards(rush, pause + rest, way)


@inlined
def period_at(problem: Problem, clock: float) -> Records:
    index = 0
    while index < len(problem.rush) - 1 and problem.rush[index].until <= clock:
        index += 1
    return problem.rush[index]


@inlined
def opening(problem: Problem, stop: int, wanted: float) -> float:
    """The first start from `wanted` on that is not between two windows."""
    gaps = problem.gaps
    for gap in range(gaps.shape[1]):
        if gaps[stop, gap, 0] + _ROUNDING < wanted < gaps[stop, gap, 1]:
            return float(gaps[stop, gap, 1])
    return wanted


@inlined
def closing(problem: Problem, stop: int, wanted: float) -> float:
    """The last start up to `wanted` that is not between two windows."""
    gaps = problem.gaps
    for gap in range(gaps.shape[1]):
        if gaps[stop, gap, 0] < wanted < gaps[stop, gap, 1] - _ROUNDING:
            return float(gaps[stop, gap, 0])
    return wanted


@inlined
def before_gap(problem: Problem, stop: int, start: float) -> float:
    """How much later a start could be without falling between two windows."""
    gaps = problem.gaps
    for gap in range(gaps.shape[1]):
        if start < gaps[stop, gap, 1]:
            return max(float(gaps[stop, gap, 0] - start), 0.0)
    return math.inf
