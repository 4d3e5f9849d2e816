"""Holding couriers to departures that are already published."""

from collections.abc import Callable, Sequence

import numpy as np

from rvrp_model.problem import TOLERANCE, Floats
from rvrp_model.search import Problem, drive, safe_departures, without_margins

_HALVINGS = 40


def held_departures(
    problem: Problem, stop_lists: Sequence[Sequence[int]], published: Floats
) -> Floats:
    """Each courier's departure: the published one, or the cheapest where that is NaN.

    A published departure moves only if it would break a hard rule or add lateness, and no further
    than it has to.
    """
    departures, sure = safe_departures(problem, stop_lists), without_margins(problem)
    for route in np.flatnonzero(~np.isnan(published)).tolist():
        order, good, wanted = stop_lists[route], departures[route], published[route]
        if not order:
            continue
        is_surely_as_good = _as_good_as(sure, route, order, good)
        if is_surely_as_good(wanted):
            departures[route] = wanted
            continue
        keeps_margins = _as_good_as(problem, route, order, good)
        for _ in range(_HALVINGS):
            middle = (good + wanted) / 2
            if is_surely_as_good(middle) and keeps_margins(middle):
                good = middle
            else:
                wanted = middle
        departures[route] = good
    return departures


def _as_good_as(
    problem: Problem, route: int, order: Sequence[int], cheapest: float
) -> Callable[[float], bool]:
    """A test of whether a departure adds no lateness and no overrun to those of the cheapest."""
    best, rounding = drive(problem, route, order, cheapest), TOLERANCE / 2

    def is_as_good(departure: float) -> bool:
        one = drive(problem, route, order, departure)
        is_as_late = one.late <= best.late + rounding
        is_as_late = is_as_late and one.likely_late <= best.likely_late + rounding
        return is_as_late and one.overrun <= best.overrun + rounding

    return is_as_good
