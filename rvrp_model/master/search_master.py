"""The search planner's master plan, optimised against the past days as scenarios."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rvrp_model.daily import Habits, SearchPlan
from rvrp_model.estimation import estimate
from rvrp_model.master.districting import Divider
from rvrp_model.master.learner import Learner
from rvrp_model.master.master_routes import by_usual_time, master_routes
from rvrp_model.master.scenarios import PASS, Solver
from rvrp_model.master.territories import Territories
from rvrp_model.problem import DEFAULT_WEIGHTS, Fleet, Requests, Travel, Weights, fleets_by_day
from rvrp_model.search import NOWHERE
from rvrp_model.support import Progress, ignore_progress

_FEWEST_DAYS = 8  # for holding a quarter out


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    """What `plan_search` aims for.

    `same_courier` is the share to hold on unseen days, and `arrival_shift` the mean shift in
    minutes. With no shift asked for, times are held lightly. With both at 0, consistency is off.
    Customers of probability above `cut` make up the master routes. `effort` scales all iterations.
    `max_change` is the share of visits that may go to another courier than has them now; each round
    then keeps about its size too. At 1 both limits are off.
    """

    same_courier: float = 0.95
    cut: float = 0.25
    effort: float = 1.0
    weights: Weights = DEFAULT_WEIGHTS
    seed: int = 0
    arrival_shift: float = 0.0
    max_change: float = 0.1

    def __post_init__(self) -> None:
        if not (0 <= self.same_courier <= 1 and 0 <= self.cut <= 1 and 0 <= self.max_change <= 1):
            raise ValueError("same_courier, cut and max_change are shares, from 0 to 1")
        if not self.effort > 0:
            raise ValueError("effort must be above zero")
        if not 0 <= self.arrival_shift < math.inf:
            raise ValueError("arrival_shift is in minutes: zero or more, and finite")


def plan_search(
    history: Sequence[Requests],
    fleet: Fleet,
    travel: Travel,
    params: SearchParams = SearchParams(),
    *,
    previous: Habits | None = None,
    served_by: Mapping[str, str] | None = None,
    assigned: Mapping[str, str] = {},
    fleets: Sequence[Fleet] | None = None,
    with_rivals: bool = False,
    threads: int = 0,
    progress: Progress = ignore_progress,
) -> SearchPlan:
    """Plan from past days, oldest first.

    It keeps the present rounds: those in `served_by`, and for other customers those of the
    `previous` plan's habits. With no limit on changes it only starts from `previous`, and without
    that, sketches of its own compete with `served_by`. The customers in `assigned` get those
    couriers in any case. `fleets` has the same couriers as they were on each past day, where their
    hours or vehicles differ from day to day.
    """
    fleets = fleets_by_day(fleet, fleets, len(history))
    fleets = [own for own, day in zip(fleets, history, strict=True) if len(day)]
    history = [day for day in history if len(day)]
    estimates = estimate(history, fleet)
    solver = Solver(
        fleet=fleet,
        travel=travel,
        weights=params.weights,
        effort=params.effort,
        seed=params.seed,
        threads=threads,
        progress=progress,
    )
    days = solver.prepare(history, fleets)
    known = len(days) - len(days) // 4 if len(days) >= _FEWEST_DAYS else len(days)
    learner = Learner(
        solver, days[:known], days[known:], params.cut, params.same_courier, params.arrival_shift
    )

    def as_now(blank: Territories) -> Territories:
        inherited = blank.inherited(previous, travel) if previous else blank
        return inherited.given(served_by or {}).holding(assigned)

    present = as_now(Territories.blank(estimates, len(days), fleet, travel))
    has_rounds, rivals = bool((present.former != NOWHERE).any()), {}
    if keeps := has_rounds and params.max_change < 1 and params.same_courier > 0:
        if with_rivals:
            rivals["free"] = learner.winner(learner.blank().holding(assigned))
        first = learner.keeping(present, estimates, params.max_change)
        rivals["present"] = first
    else:  # no rival would be worth uprooting all the customers of a previous plan
        first = as_now(learner.blank()) if previous else learner.winner(as_now(learner.blank()))
    learnt = learner.learn(first, is_replanning=previous is not None)
    territories, schedules = learnt.territories, learnt.schedules
    if not keeps:
        territories = present.carried_from(territories, travel)
    if rest := days[len(schedules) :]:
        schedules += solver.solve("Past days", rest, territories.priced(learnt.aim), PASS).schedules
    territories = territories.voted(schedules, travel)
    master = master_routes(solver, territories, estimates, params.cut, learner.unit)
    if (
        with_rivals
        and not has_rounds
        and params.same_courier
        and len(territories.rounds) < len(fleet)
    ):
        everyone = np.arange(len(estimates.places)), np.arange(len(fleet))
        shares = Divider(estimates, fleet, travel).divided(*everyone, params.effort, params.seed)
        rivals["even"] = replace(present, courier=shares)
    habits = territories.holding({}).timed(master.usual_start).priced(learnt.aim)
    plans = {
        name: SearchPlan(by_usual_time(own, params.cut), own.priced(learnt.aim), learnt.aim)
        for name, own in rivals.items()
        if with_rivals
    }
    return SearchPlan(master, habits, learnt.aim, learnt.calibration, plans)
