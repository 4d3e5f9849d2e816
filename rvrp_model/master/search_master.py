"""The search planner's master plan, optimised against the past days as scenarios."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rvrp_model.daily import Habits, SearchPlan
from rvrp_model.estimation import estimate
from rvrp_model.master.learner import Learner
from rvrp_model.master.master_routes import master_routes
from rvrp_model.master.scenarios import PASS, Solver
from rvrp_model.master.territories import Territories
from rvrp_model.problem import DEFAULT_WEIGHTS, Fleet, Requests, Travel, Weights, fleets_by_day
from rvrp_model.support import Progress, ignore_progress

_FEWEST_DAYS = 8  # for holding a quarter out


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    """What `plan_search` aims for.

    `same_courier` is the share to hold on unseen days, and `arrival_shift` the mean shift in
    minutes. With no shift asked for, times are held lightly. With both at 0, consistency is off.
    Customers of probability above `cut` make up the master routes. `effort` scales all iterations.
    """

    same_courier: float = 0.95
    cut: float = 0.25
    effort: float = 1.0
    weights: Weights = DEFAULT_WEIGHTS
    seed: int = 0
    arrival_shift: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.same_courier <= 1 and 0 <= self.cut <= 1):
            raise ValueError("same_courier and cut are shares, from 0 to 1")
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
    fleets: Sequence[Fleet] | None = None,
    threads: int = 0,
    progress: Progress = ignore_progress,
) -> SearchPlan:
    """Plan from past days, oldest first.

    It starts from the `previous` plan's habits. Without one, sketches of its own compete with the
    couriers who really served each customer. `fleets` has the same couriers as they were on each
    past day, where their hours or vehicles differ from day to day.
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
    learner = Learner(solver, days[:known], days[known:], params.cut)
    learnt = learner.learn(params.same_courier, params.arrival_shift, previous, served_by or {})
    territories = Territories.blank(estimates, len(days), fleet, travel)
    territories, schedules = territories.carried_from(learnt.territories, travel), learnt.schedules
    if rest := days[len(schedules) :]:
        schedules += solver.solve("Past days", rest, territories.priced(learnt.aim), PASS).schedules
    territories = territories.voted(schedules, travel)
    master = master_routes(solver, territories, estimates, params.cut, learner.unit)
    habits = territories.timed(master.usual_start).priced(learnt.aim)
    return SearchPlan(master, habits, learnt.aim, learnt.calibration)
