"""Why a stop is late."""

from collections.abc import Collection, Iterator
from enum import StrEnum

import numpy as np

from rvrp_model.problem import DEFAULT_WEIGHTS, Day, Weights
from rvrp_model.routes.reasons import with_other_half
from rvrp_model.routes.schedule import Schedule
from rvrp_model.search import (
    Problem,
    alone,
    cheapest_departures,
    drive,
    pack_problem,
    with_couriers,
    with_nodes,
)

_ROUNDING = 1e-5


class Cause(StrEnum):
    BEFORE_THE_SHIFTS = "its window closes before the shift"
    TOO_FAR = "too far"
    NOT_READY = "its goods are not ready"
    DUTY_LIMIT = "the duty limit"
    BREAK = "the break"
    BY_HAND = "a move by hand"
    TOO_FEW_VANS = "too few vans"
    TRADED = "cheaper by weights.late"


def late_causes(
    day: Day, schedule: Schedule, weights: Weights, by_hand: Collection[str] = ()
) -> dict[int, Cause]:
    """The cause of each late request.

    First come those that no courier could serve in time even alone. Then comes the first rule
    without which its own route would be in time there. `by_hand` are the couriers with a stop that
    a dispatcher has placed.
    """
    late = [v.request for route in schedule.routes for v in route.visits if v.late > _ROUNDING]
    if not late:
        return {}
    problem = pack_problem(day, DEFAULT_WEIGHTS)
    unlimited = with_couriers(problem, max_duty=np.inf, max_work=np.inf)
    unbroken = with_couriers(unlimited, break_minutes=0.0)
    causes = dict(_even_alone(day, unbroken, late))
    stop_lists = schedule.stop_lists
    before = _starts(problem, stop_lists) if len(causes) < len(late) else {}
    for cause, eased in ((Cause.DUTY_LIMIT, unlimited), (Cause.BREAK, unbroken)):
        if len(causes) == len(late):
            break
        starts = _starts(eased, stop_lists)
        for request in set(late) - causes.keys():
            if starts[request] - _ROUNDING <= day.requests.latest[request] < before[request]:
                causes[request] = cause
    otherwise = Cause.TOO_FEW_VANS if weights.late == np.inf else Cause.TRADED
    moved = {
        v.request for route in schedule.routes if route.courier in by_hand for v in route.visits
    }
    return {i: causes.get(i, Cause.BY_HAND if i in moved else otherwise) for i in late}


def _even_alone(day: Day, problem: Problem, late: list[int]) -> Iterator[tuple[int, Cause]]:
    problem = with_couriers(problem, shift_end=problem.couriers["shift_end"] + 1440)
    problem = problem._replace(rules=problem.rules._replace(hard_deadlines=True))
    stop_lists, able = [with_other_half(day, request) for request in late], ~day.forbidden[late]
    is_near = alone(with_nodes(problem, ready=0.0), stop_lists) & able
    is_ready = alone(problem, stop_lists) & able
    for row, request in enumerate(late):
        if (day.requests.latest[request] <= day.fleet.shift_start[able[row]]).all():
            yield request, Cause.BEFORE_THE_SHIFTS
        elif not is_ready[row].any():
            yield request, Cause.NOT_READY if is_near[row].any() else Cause.TOO_FAR


def _starts(problem: Problem, stop_lists: list[list[int]]) -> dict[int, float]:
    starts: dict[int, float] = {}
    for route, departure in enumerate(cheapest_departures(problem, stop_lists)):
        calls = drive(problem, route, stop_lists[route], departure).calls
        starts |= zip(stop_lists[route], calls["start"].tolist(), strict=False)
    return starts
