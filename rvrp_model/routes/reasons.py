"""Why a request is in no route. The halves of a pair are judged together."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import ALONE, TOLERANCE, Day, Goods, goods_of, picks_up
from rvrp_model.routes.schedule import Reason
from rvrp_model.search import Problem, alone, with_couriers, with_nodes

Able = NDArray[np.bool_]  # by courier


def why_unserved(day: Day, problem: Problem, left_out: Sequence[int]) -> dict[int, Reason]:
    """The first rule that leaves no courier who could serve it."""
    if not left_out:
        return {}
    stop_lists, goods = [with_other_half(day, request) for request in left_out], goods_of(day)
    timed = [(why, alone(eased, stop_lists)) for why, eased in _rules_of_time(problem)]
    reasons = {}
    for row, (request, order) in enumerate(zip(left_out, stop_lists, strict=True)):
        able, reasons[request] = np.ones(len(day.fleet), np.bool_), Reason.CROWDED_OUT
        for why, may in [*_rules(day, goods, order), *((why, fit[row]) for why, fit in timed)]:
            if not (able := able & may).any():
                reasons[request] = why
                break
    return reasons


def with_other_half(day: Day, request: int) -> list[int]:
    """The request and any other half of its pair, in the order in which they are served."""
    if (partner := int(day.partners[request])) == ALONE:
        return [request]
    return [request, partner] if picks_up(day.requests)[request] else [partner, request]


def _rules(day: Day, goods: Goods, order: list[int]) -> Iterator[tuple[Reason, Able | bool]]:
    requests, fleet, first = day.requests, day.fleet, order[0]
    yield Reason.PAIR_INCOMPLETE, len(order) == 2 or not requests.pair[first]
    yield Reason.PINNED_ABSENT, {*requests.pinned_to[order]} <= {"", *fleet.couriers}
    for request in order:
        is_able = [requests.skills[request] <= skills for skills in fleet.skills]
        is_asked = np.array([requests.pinned_to[request] in ("", c) for c in fleet.couriers])
        yield Reason.NO_SKILL, bool((is_able & is_asked).any())
    yield Reason.PAIR_SPLIT, ~day.forbidden[first]
    yield Reason.TOO_HEAVY, np.all(peak_of(goods, order) <= goods.capacities + TOLERANCE, axis=1)
    yield Reason.TOO_MANY_STOPS, fleet.max_stops >= len(order)
    depots = len(requests) + np.arange(len(fleet))
    ways = day.minutes[depots, first] + day.minutes[first, order[-1]]
    yield Reason.UNREACHABLE, np.isfinite(ways + day.minutes[order[-1], day.ends])
    if day.kilometres is not None:
        ways = day.kilometres[depots, first] + day.kilometres[first, order[-1]]
        yield (
            Reason.OUT_OF_RANGE,
            ways + day.kilometres[order[-1], day.ends] <= fleet.max_km + TOLERANCE,
        )


def peak_of(goods: Goods, trip: Sequence[int]) -> NDArray[np.float64]:
    """The highest load of each kind on a trip of these requests."""
    rise = goods.change[list(trip)].cumsum(axis=0).max(axis=0, initial=0.0)
    return np.asarray(goods.loaded[list(trip)].sum(axis=0) + rise)


def _rules_of_time(problem: Problem) -> Iterator[tuple[Reason, Problem]]:
    """Each with one rule more than the last."""
    unlimited = with_couriers(problem, max_duty=np.inf, max_work=np.inf)
    yield Reason.NO_SHIFT_FITS, with_nodes(unlimited, ready=0.0)
    yield Reason.NOT_READY, unlimited
    yield Reason.DUTY_TOO_LONG, problem
