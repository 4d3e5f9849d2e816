"""The search planner's day: hybrid recourse on the master plan, then annealing."""

import time
from dataclasses import dataclass

import numpy as np

from rvrp_model._daily.habits import Habits, with_habits
from rvrp_model._engine import (
    Cooling,
    cheapest_departures,
    improve,
    loss,
    pack_problem,
    proximity,
    with_margins,
)
from rvrp_model._problem import EQUAL_WEIGHTS, RELOAD, Day, Travel, Weights, map_order, reordered
from rvrp_model._routes import MasterPlan, Schedule, omit_absent, timetable

DAY = Cooling(iterations_per_stop=200, hottest=2.0, coldest=0.05)


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """What the price for leaving the usual courier gave on past days that the plan had not seen."""

    days: int
    price: float  # in minutes, for a customer who is sure to come again
    is_reached: bool
    same_courier_share: float
    avoidable_minutes: float
    free_avoidable_minutes: float  # the same days with no such price


@dataclass(frozen=True, eq=False)
class SearchPlan:
    """`calibration` is None where consistency is off, or the history too short to hold days out."""

    master: MasterPlan
    habits: Habits
    calibration: Calibration | None = None


def search_day(
    day: Day,
    plan: SearchPlan | None,
    travel: Travel,
    *,
    weights: Weights = EQUAL_WEIGHTS,
    on_time: float = 0.95,
    effort: float = 1.0,
    seconds: float | None = None,
    seed: int = 0,
) -> Schedule:
    """The least avoidable minutes plus prices for leaving usual couriers and times, if planned.

    `effort` scales the iterations. `seconds` replaces them by a time budget, and then the result
    depends on the machine. `travel` finds the nearest customer of an address never seen.
    Where service times are uncertain, deadlines and returns are kept with the chance `on_time`, as
    far as that is worth the driving.
    """
    if not effort > 0 or (seconds is not None and not seconds > 0):
        raise ValueError("effort and seconds must be above zero")
    deadline = None if seconds is None else time.monotonic() + seconds
    order = map_order(day.requests.places)
    mapped = reordered(day, order)
    requests, problem = mapped.requests, pack_problem(mapped, weights)
    if plan is not None:
        rows = plan.habits.rows_of(requests.places, travel)
        problem = with_habits(problem, requests, day.fleet, plan.habits, rows)
    guarded, near = with_margins(problem, requests, on_time), proximity(problem.travel, len(order))
    found = omit_absent(mapped, plan.master if plan else MasterPlan({}))
    found = improve(guarded, near, found, DAY, effort=effort, seed=[seed], deadline=deadline)
    if guarded is not problem and requests.hard_deadlines and loss(problem, found):
        # A margin is no reason to leave a request out.
        again = improve(problem, near, found, DAY, effort=effort / 4, seed=[seed])
        found = again if loss(problem, again) < loss(problem, found) else found
    departures = cheapest_departures(guarded, found)
    numbers = np.append(order, RELOAD)  # which is the last index too
    return timetable(day, [numbers[route].tolist() for route in found], departures=departures)
