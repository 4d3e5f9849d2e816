"""The dissertation's ways to make a day's routes: insertion, and recourse on a master plan."""

from enum import StrEnum
from itertools import pairwise

import numpy as np

from rvrp_model.problem import DEFAULT_WEIGHTS, Day, Weights
from rvrp_model.routes import (
    MasterPlan,
    Reason,
    Schedule,
    omit_absent,
    requests_by_customer,
    timetable,
)
from rvrp_model.search import (
    Problem,
    complete,
    load_routes,
    loss,
    pack_problem,
    protected_part,
    stop_lists_of,
    with_balance,
    with_nodes,
)

# For each minute that a deadline is later. It comes to seconds, but in a tie outweighs the drive.
_DEADLINE_TIE_BREAK = 1e-4


class Recourse(StrEnum):
    HYBRID = "hybrid"
    OMIT = "omit"
    RESCHEDULE = "reschedule"


def independent_insertion(
    day: Day, *, weights: Weights = DEFAULT_WEIGHTS, on_time: float = 0.95
) -> Schedule:
    """Algorithm 1 from empty routes: the baseline, with no master plan.

    `on_time` bears only on flexible departures, as in `timetable`.
    """
    return timetable(day, _completed(_packed(day, weights), []), weights=weights, on_time=on_time)


def apply_recourse(
    day: Day,
    master: MasterPlan,
    *,
    recourse: Recourse = Recourse.HYBRID,
    weights: Weights = DEFAULT_WEIGHTS,
    on_time: float = 0.95,
) -> Schedule:
    """Turn the master plan into this day's routes.

    `hybrid` drops who is absent and inserts the rest. `omit` only drops, and serves nobody from
    outside the master. `reschedule` builds the routes anew, with a reward for the master's legs.
    `on_time` bears only on flexible departures, as in `timetable`.
    """
    problem = _packed(day, weights)
    match Recourse(recourse):
        case Recourse.HYBRID:
            stop_lists = _completed(problem, protected_part(problem, omit_absent(day, master)))
        case Recourse.RESCHEDULE:
            _mark_master_legs(day, problem, master)
            prices = problem.prices._replace(common_leg=float(weights.common_leg))
            stop_lists = _completed(problem._replace(prices=prices), [])
        case Recourse.OMIT:
            planned = omit_absent(day, master, every_request=True)
            stop_lists = stop_lists_of(problem, load_routes(problem, planned))
            schedule = timetable(day, stop_lists, weights=weights, on_time=on_time)
            return _with_outsiders_named(schedule, {i for order in planned for i in order})
    return timetable(day, stop_lists, weights=weights, on_time=on_time)


def _packed(day: Day, weights: Weights) -> Problem:
    """Master routes wait on most days, and every stop that fits into a wait is free. If the nearest
    take those places, the morning is full before the stops that need it have their turn."""
    problem = pack_problem(day, weights)
    if not weights.deadline_first:
        return problem
    opens, closes = day.fleet.shift_start.min(), day.fleet.shift_end.max()
    penalty = _DEADLINE_TIE_BREAK * (np.clip(day.requests.latest, opens, closes) - opens)
    return with_nodes(
        problem, slice(len(penalty)), courier_price=penalty
    )  # no courier is their usual one


def _completed(problem: Problem, stop_lists: list[list[int]]) -> list[list[int]]:
    """For a balance, the first routes show what a fair duty is, and the second go by it."""
    found = complete(problem, stop_lists)
    if (fair := with_balance(problem, found)) is problem:
        return found
    return min(complete(fair, stop_lists), found, key=lambda routes: loss(problem, routes))


def _with_outsiders_named(schedule: Schedule, planned: set[int]) -> Schedule:
    unserved = {
        i: Reason.NOT_IN_MASTER if reason is Reason.CROWDED_OUT and i not in planned else reason
        for i, reason in schedule.unserved.items()
    }
    return Schedule(schedule.routes, unserved)


def _mark_master_legs(day: Day, problem: Problem, master: MasterPlan) -> None:
    today = {customer: found[0] for customer, found in requests_by_customer(day).items()}
    for courier, name in enumerate(day.fleet.couriers):
        stops = [today.get(customer) for customer in master.routes.get(name, ())]
        for here, there in pairwise([day.depot(courier), *stops, day.depot(courier)]):
            if here is not None and there is not None:
                problem.nodes["successor"][here] = there
