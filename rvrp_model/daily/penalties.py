"""A day's penalties for departing from the last visit and from the habits.

A change from the last visit counts today. Leaving the habit counts only as far as the next visit is
likely to change back, so its penalty is the smaller.
"""

import numpy as np

from rvrp_model.daily.habits import with_habits
from rvrp_model.daily.plan import SearchPlan
from rvrp_model.daily.recent import LastVisit, Recent
from rvrp_model.problem import Day, Floats, Travel, nearest
from rvrp_model.search import NOWHERE, Problem, with_nodes

# The shares of a habit's prices that a day pays. The time pulls harder without a last visit.
_PULL_ON_A_BORDER, _PULL_INSIDE, _TIME_PULL, _FIRST_TIME_PULL = 0.1, 0.3, 0.2, 0.4
_AROUND = 16  # customers, who show how far inside a territory a place is
_DAY_MINUTES = 1440.0


def with_penalties(
    problem: Problem, day: Day, plan: SearchPlan, recent: Recent, travel: Travel
) -> Problem:
    habits, aim, requests, stops = plan.habits, plan.aim, day.requests, slice(len(day.requests))
    rows = habits.rows_of(requests.places, travel)
    problem = with_habits(problem, requests, day.fleet, habits, rows)
    if not len(requests):
        return problem
    multipliers, nodes = aim.multipliers(recent.days), problem.nodes[stops]
    couriers = (*day.fleet.couriers, "")  # the last is NOWHERE
    is_known = habits.places.names[rows] == requests.customers
    former = np.where(is_known, "" if habits.former is None else habits.former[rows], "")
    last = [
        _as_planned(recent.visits.get(name, LastVisit("")), couriers[usual], before)
        for name, usual, before in zip(
            requests.customers.tolist(), nodes["usual_courier"], former.tolist(), strict=True
        )
    ]
    number = {name: k for k, name in enumerate(day.fleet.couriers)}
    courier = np.array([number.get(visit.courier, NOWHERE) for visit in last])
    start = _within_the_hours(np.array([visit.start for visit in last]), day)
    around = habits.courier[nearest(requests.places, habits.places, travel, _AROUND)]
    inside = (around == habits.courier[rows, None]).mean(axis=1) ** 2
    pull = _PULL_ON_A_BORDER + (_PULL_INSIDE - _PULL_ON_A_BORDER) * inside
    time_pull = np.where(np.isnan(start), _FIRST_TIME_PULL, _TIME_PULL)
    price = np.where(is_known, habits.courier_price[rows], habits.newcomer_price)
    price = np.maximum(
        price * multipliers.courier * pull, habits.least_prices(requests.places, rows)
    )
    return with_nodes(
        problem,
        stops,
        courier_price=price * (nodes["usual_courier"] != NOWHERE),
        time_price=nodes["time_price"] * multipliers.time * time_pull,
        last_courier=courier,
        change_price=aim.change_price * multipliers.courier * (courier != NOWHERE),
        last_start=np.nan_to_num(start),
        shift_price=aim.shift_price * multipliers.time * ~np.isnan(start),
    )


def _as_planned(visit: LastVisit, usual: str, former: str) -> LastVisit:
    """Count the visit of a stand-in, or of the courier from whom the plan took the customer, as the
    usual courier's, who then gets the customer."""
    crew = visit.crew or visit.seen_at_work
    stood_in = crew is not None and usual not in crew
    is_replaced = stood_in or visit.courier == former != ""
    return visit._replace(courier=usual) if usual and is_replaced else visit


def _within_the_hours(start: Floats, day: Day) -> Floats:
    """Move a time in the small hours to the next morning, if the shifts are then."""
    is_next = start + _DAY_MINUTES <= day.fleet.shift_end.max()
    start = start + _DAY_MINUTES * (is_next & (start < day.fleet.shift_start.min()))
    return np.asarray(np.maximum(np.minimum(start, day.requests.latest), day.requests.earliest))
