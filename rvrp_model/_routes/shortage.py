"""What was short, for the requests that others crowded out."""

from typing import Literal

from rvrp_model._engine import fill, pack_problem
from rvrp_model._problem import EQUAL_WEIGHTS, TOLERANCE, Day
from rvrp_model._routes.schedule import Reason, Schedule

Shortage = Literal["load", "time", "skill"]


def shortages(day: Day, schedule: Schedule) -> dict[int, Shortage]:
    """Skill, if it would fit into the routes were every courier able. Otherwise load, if no
    vehicle that may take it has room. Otherwise time."""
    crowded = [i for i, why in schedule.unserved.items() if why is Reason.CROWDED_OUT]
    room = day.fleet.capacity - [route.load for route in schedule.routes] + TOLERANCE
    for_skill = _served_if_all_were_able(day, schedule, crowded)

    def short_of(request: int) -> Shortage:
        if request in for_skill:
            return "skill"
        has_room = (room >= day.requests.demand[request]) & ~day.barred[request]
        return "time" if has_room.any() else "load"

    return {request: short_of(request) for request in crowded}


def _served_if_all_were_able(day: Day, schedule: Schedule, crowded: list[int]) -> set[int]:
    asking = [i for i in crowded if day.barred[i].any() and not day.requests.pinned_to[i]]
    if not asking:
        return set()
    barred = day.barred.copy()
    barred[list(schedule.unserved)] = True
    barred[asking] = ~day.barred[asking]
    problem = pack_problem(day, EQUAL_WEIGHTS)._replace(barred=barred)
    return set(asking) & set().union(*fill(problem, schedule.orders))
