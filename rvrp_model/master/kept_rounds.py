"""Starting from the rounds that couriers have now."""

from dataclasses import replace

import numpy as np

from rvrp_model.daily import Aim
from rvrp_model.master.limits import Limits
from rvrp_model.master.scenarios import PASS, Scenario, Solver
from rvrp_model.master.territories import Territories
from rvrp_model.problem import Floats, Indices
from rvrp_model.search import NOWHERE

# A visit by another courier costs at least this share of the round's minutes for each visit.
# Otherwise the days would dissolve a round for good, which the same-courier share hardly notices.
_LEAST_SHARE = 0.5
_USUAL_CHANGES = 0.05  # where a larger share of visits may change, that price falls in proportion


def kept(
    solver: Solver,
    present: Territories,
    days: list[Scenario],
    aim: Aim,
    cut: float,
    max_change: float,
) -> Territories:
    """The present rounds, with the changes that the fleet forces, and with limits on all others.

    The days are solved with a whole round's price on each change. A customer who then has another
    courier on most days cannot stay.
    """
    firm = replace(present, least_price=np.full(len(solver.fleet), aim.highest_change_price))
    solved = solver.solve("Present rounds", days, firm.habits(0.0, 0.0), PASS)
    visits, minutes = (
        np.zeros((len(present.places), len(solver.fleet))),
        np.zeros(len(solver.fleet)),
    )
    for schedule in solved.schedules:
        for k, route in enumerate(schedule.routes):
            visits[_rows(present, [visit.customer for visit in route.visits]), k] += 1
            minutes[k] += route.drive
    voted = present.voted(solved.schedules, solver.travel)
    own, every = visits[np.arange(len(visits)), present.courier], visits.sum(axis=1)
    had = present.former[:, None] == np.arange(len(solver.fleet))
    lost = (every - own) @ had / np.maximum(every @ had, 1)
    stays = 2 * own >= every
    base = np.where(visits.any(axis=1), visits.argmax(axis=1), voted.courier)
    base = np.where(stays & (present.former != NOWHERE), present.courier, base)
    base = replace(present, courier=base.clip(0)).courier
    chances = np.stack([present.probability, present.probability * (present.probability > cut)])
    stops, fixed_costs = _stops(present, days), solver.fleet.fixed_cost
    limits = Limits.around(present.former, base, chances, stops, fixed_costs, max_change, lost)
    share = _LEAST_SHARE * min(_USUAL_CHANGES / max(1 - aim.same_courier, 1e-9), 1.0)
    least = share * (solver.weights.drive or 1.0) * minutes / np.maximum(visits.sum(axis=0), 1)
    start = np.where(np.isnan(present.start), voted.start, present.start)
    return replace(present, courier=base, start=start, limits=limits, least_price=least)


def _stops(territories: Territories, days: list[Scenario]) -> Floats:
    rows = np.concatenate([_rows(territories, day.requests.customers.tolist()) for day in days])
    return np.bincount(rows, minlength=len(territories.places)) / len(days)


def _rows(territories: Territories, customers: list[str]) -> Indices:
    return np.searchsorted(territories.places.names, np.array(customers, np.str_))
