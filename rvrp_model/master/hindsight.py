"""Days solved together, each knowing the visits before it and after it."""

from collections.abc import Mapping, Sequence
from functools import partial, reduce

import numpy as np

from rvrp_model.daily import (
    Aim,
    LastVisit,
    Likeness,
    SearchPlan,
    cover_absences,
    search_day,
    search_from,
)
from rvrp_model.daily.recent import Recent
from rvrp_model.master.penalties import paid, stepped, total_of
from rvrp_model.problem import DEFAULT_WEIGHTS, Day, Fleet, Requests, Travel, Weights
from rvrp_model.routes import Schedule, first_visits, measure
from rvrp_model.search import NOWHERE, Cooling, Problem, with_nodes
from rvrp_model.support import Progress, ignore_progress

Visits = dict[str, tuple[str, float]]
_SWEEP = Cooling(iterations_per_stop=40, hottest=1.0, coldest=0.05)
_SWEEPS = 5
_SHARE_TOLERANCE, _SHIFT_TOLERANCE = 0.002, 1.02


def in_hindsight(
    days: Sequence[Requests],
    fleets: Sequence[Fleet],
    plan: SearchPlan,
    travel: Travel,
    *,
    rival: Sequence[Schedule] = (),
    recent: Recent = Recent(),
    weights: Weights = DEFAULT_WEIGHTS,
    on_time: float = 0.95,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress = ignore_progress,
) -> list[Schedule]:
    """The cheapest routes found that meet the plan's aim over all the days: a yardstick, no bound.

    The days are routed in turn, best by a plan that was made from them; other routes for them, the
    `rival`, take their place if they are better. Each day is then searched again and again with a
    penalty for leaving the last visit and one for leaving the next, which are all that it does
    to the share and the shift. Between sweeps the prices move towards the aim.
    """
    if not plan.aim.has_target or len(fleets) != len(days) or len(rival) not in (0, len(days)):
        raise ValueError(
            "hindsight needs a plan with a target, and a fleet and any rival for each day"
        )
    before = recent.couriers
    schedules, total = [], (1 + _SWEEPS) * len(days)
    for number, (requests, fleet) in enumerate(zip(days, fleets, strict=True)):
        progress("Hindsight", number, total)
        day, covered = Day.build(requests, fleet, travel), cover_absences(plan, fleet)
        schedules.append(
            search_day(
                day,
                covered,
                travel,
                recent=recent,
                weights=weights,
                on_time=on_time,
                effort=effort,
                seed=seed + number,
            )
        )
        recent = recent.after(schedules[-1])
    aim = paid(plan.aim, recent.days)
    found = [schedules, list(rival)] if rival else [schedules]
    schedules = list(min(found, key=partial(_at_the_prices, aim, before)))
    for sweep in range(1, _SWEEPS + 1):
        last: Visits = {name: (courier, np.nan) for name, courier in before.items()}
        for number, (requests, fleet) in enumerate(zip(days, fleets, strict=True)):
            progress("Hindsight", sweep * len(days) + number, total)
            following = {
                name: visit
                for later in schedules[:number:-1]
                for name, visit in first_visits(later).items()
            }
            schedules[number] = search_from(
                day := Day.build(requests, fleet, travel),
                schedules[number].stop_lists,
                partial(_between, last, following, aim, day),
                _SWEEP,
                weights=weights,
                on_time=on_time,
                effort=effort,
                seed=(seed, sweep, number),
            )
            last |= first_visits(schedules[number])
        found.append(list(schedules))
        aim = stepped(aim, _likeness(before, schedules))
    progress("Hindsight", total, total)
    return min(found, key=partial(_standing, aim, before))


def _between(last: Visits, following: Visits, aim: Aim, day: Day, problem: Problem) -> Problem:
    """Penalise departing from the last visit and from the next, which replaces the habit."""
    number = {name: k for k, name in enumerate(day.fleet.couriers)}
    fields: dict[str, object] = {}
    for visits, (who, change, when, shift) in (
        (last, ("last_courier", "change_price", "last_start", "shift_price")),
        (following, ("usual_courier", "courier_price", "usual_start", "time_price")),
    ):
        known = [visits.get(name, ("", np.nan)) for name in day.requests.customers.tolist()]
        courier = np.array([number.get(name, NOWHERE) for name, _ in known], np.intp)
        start = np.array([start for _, start in known])
        fields |= {who: courier, change: aim.change_price * (courier != NOWHERE)}
        fields |= {when: np.nan_to_num(start), shift: _shift_price(aim) * ~np.isnan(start)}
    return with_nodes(problem, slice(len(day.requests)), **fields)


def _shift_price(aim: Aim) -> float:
    """The penalty for a shift, limited as in the nights so that a low share is not overshot."""
    return aim.shift_price * aim.multipliers(()).time


def _likeness(before: Mapping[str, str], schedules: list[Schedule]) -> Likeness:
    first = Recent({name: LastVisit(courier) for name, courier in before.items()})
    return total_of(reduce(Recent.after, schedules, first).days)


def _at_the_prices(
    aim: Aim, before: Mapping[str, str], schedules: list[Schedule]
) -> tuple[int, float]:
    found, likeness = measure(schedules), _likeness(before, schedules)
    penalties = (
        aim.change_price * likeness.changes + _shift_price(aim) * likeness.shift_seconds / 60
    )
    return found.unserved, found.avoidable_minutes * found.days + penalties


def _standing(aim: Aim, before: Mapping[str, str], schedules: list[Schedule]) -> tuple[float, ...]:
    """A key that ranks sweeps: by requests served, then by meeting the aim, then by minutes."""
    found = measure(schedules, before)
    short = aim.same_courier - _SHARE_TOLERANCE - found.same_courier_share
    over = (
        found.arrival_shift_minutes / aim.arrival_shift - _SHIFT_TOLERANCE
        if aim.arrival_shift
        else 0
    )
    return found.unserved, float(np.fmax(short, 0) + np.fmax(over, 0) / 10), found.avoidable_minutes
