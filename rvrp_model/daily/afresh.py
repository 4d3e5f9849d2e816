"""Choosing between routes that were amended and routes that were made afresh."""

from collections.abc import Mapping, Sequence

import numpy as np

from rvrp_model.daily.penalties import with_penalties
from rvrp_model.daily.plan import SearchPlan
from rvrp_model.daily.promises import Promises, price_of_broken
from rvrp_model.daily.recent import Recent
from rvrp_model.problem import Day, Travel, Weights
from rvrp_model.routes import Schedule
from rvrp_model.search import pack_problem, rank, with_balance, with_departures


def standing(
    day: Day,
    schedule: Schedule,
    published: Mapping[str, Sequence[int]],
    promises: Promises,
    travel: Travel,
    *,
    plan: SearchPlan | None,
    recent: Recent,
    weights: Weights,
) -> tuple[float, float, float]:
    """What is left out, the lateness, and the cost by the plan's prices; lower is better.

    A stop that a working courier loses counts as a broken promise, as does one outside its range.
    """
    problem = with_balance(pack_problem(day, weights), schedule.stop_lists)
    problem = with_penalties(problem, day, plan, recent, travel) if plan else problem
    leaving = np.array([route.start for route in schedule.routes])
    lost, late, cost = rank(with_departures(problem, leaving, leaving), schedule.stop_lists)
    told = {stop: name for name in day.fleet.couriers for stop in published.get(name, ())}
    starts = (
        (
            visit.request,
            visit.start if told.get(visit.request, route.courier) == route.courier else np.inf,
        )
        for route in schedule.routes
        for visit in route.visits
    )
    return lost, late, cost + price_of_broken(problem, promises, starts)
