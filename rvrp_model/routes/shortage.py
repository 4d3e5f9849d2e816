"""What was short, for the requests that others crowded out."""

from itertools import groupby
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import DEFAULT_WEIGHTS, TOLERANCE, Day, Goods, goods_of
from rvrp_model.routes.reasons import peak_of, with_other_half
from rvrp_model.routes.schedule import Reason, Route, Schedule
from rvrp_model.search import Problem, fill, pack_problem, with_couriers

Shortage = Literal["load", "time", "skill", "stops", "duty", "range"]


def shortages(day: Day, schedule: Schedule) -> dict[int, Shortage]:
    """Name what was short for each request that others crowded out.

    Skill, if it would fit into the routes were every courier able. Otherwise load, if no vehicle
    that may take it has room, and stops, if those with room may make no more. Otherwise duty, if it
    would fit without the limits on that, range likewise, or else time.
    """
    crowded = [i for i, why in schedule.unserved.items() if why is Reason.CROWDED_OUT]
    if not crowded:
        return {}
    goods, problem, fleet = goods_of(day), pack_problem(day, DEFAULT_WEIGHTS), day.fleet
    room = np.array([_room(day, goods, k, route) for k, route in enumerate(schedule.routes)])
    stops_left = fleet.max_stops - [len(route.visits) for route in schedule.routes]
    asking = [i for i in crowded if day.forbidden[i].any() and not day.requests.pinned_to[i]]
    for_skill = _served(problem, schedule, asking, ~day.forbidden[asking])
    for_duty, for_range = set(), set()
    if np.isfinite([fleet.max_duty_minutes, fleet.max_work_minutes]).any():
        unlimited = with_couriers(problem, max_duty=np.inf, max_work=np.inf)
        for_duty = _served(unlimited, schedule, crowded, day.forbidden[crowded])
    if np.isfinite(fleet.max_km).any():
        unlimited = with_couriers(problem, max_km=np.inf)
        for_range = _served(unlimited, schedule, crowded, day.forbidden[crowded])

    def short_of(request: int) -> Shortage:
        order = with_other_half(day, request)
        has_room = (room >= peak_of(goods, order)).all(axis=1) & ~day.forbidden[request]
        if request in for_skill:
            return "skill"
        if not has_room.any():
            return "load"
        if not (has_room & (stops_left >= len(order))).any():
            return "stops"
        return "duty" if request in for_duty else "range" if request in for_range else "time"

    return {request: short_of(request) for request in crowded}


def _room(day: Day, goods: Goods, courier: int, route: Route) -> NDArray[np.float64]:
    """The room for each kind of load on the emptiest trip that the courier could make."""
    trips = [[v.request for v in trip] for _, trip in groupby(route.visits, lambda v: v.trip)]
    trips += [[]] if len(trips) < day.fleet.max_trips[courier] else []
    lightest = np.min([peak_of(goods, trip) for trip in trips], axis=0)
    return np.asarray(goods.capacities[courier] - lightest + TOLERANCE)


def _served(
    problem: Problem, schedule: Schedule, asking: list[int], forbidden_then: NDArray[np.bool_]
) -> set[int]:
    """Those of the asking requests that fit into the routes, with these couriers forbidden."""
    if not asking:
        return set()
    forbidden = problem.forbidden.copy()
    forbidden[list(schedule.unserved)] = True
    forbidden[asking] = forbidden_then
    return set(asking) & set().union(
        *fill(problem._replace(forbidden=forbidden), schedule.stop_lists)
    )
