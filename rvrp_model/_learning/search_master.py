"""The search planner's master plan, optimised against the past days as scenarios.

Each pass solves every past day with a price on leaving the habits, then lets the solved days vote
on new habits. The price rises from pass to pass, so borders move freely at first and then set.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rvrp_model._daily import Calibration, Habits, SearchPlan
from rvrp_model._engine import Cooling
from rvrp_model._history import Estimates, estimate
from rvrp_model._learning.calibrate import calibrate
from rvrp_model._learning.scenarios import Scenario, Solver
from rvrp_model._learning.sketch import average_day, sketch_days
from rvrp_model._learning.territories import Territories
from rvrp_model._problem import (
    EQUAL_WEIGHTS,
    Fleet,
    Requests,
    Travel,
    Weights,
    altered,
    fleets_by_day,
)
from rvrp_model._routes import MasterPlan, Schedule, measure
from rvrp_model._support import Progress, ignore_progress

_SKETCH = Cooling(iterations_per_stop=120, hottest=3.0, coldest=0.05)
_PASS = Cooling(iterations_per_stop=15, hottest=1.5, coldest=0.15)
_REPLAY = Cooling(iterations_per_stop=30, hottest=2.0, coldest=0.07)
# Territories drawn for an average day overflow too often, and which sketch wins is partly luck.
_SKETCH_QUANTILES = (0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.94, 0.97)
_CONTEST_DAYS = 6
_PASSES, _FINAL_PASSES = 4, 2
_FIRST_PRICE = 0.7  # prices are in units of the spacing
_TIME_PRICE = 0.005  # for a minute


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    """`same_courier` is the share to reach on unseen days; 0 turns all consistency off.

    Customers of probability above `cut` make up the master routes. `effort` scales all iterations.
    """

    same_courier: float = 0.95
    cut: float = 0.25
    effort: float = 1.0
    weights: Weights = EQUAL_WEIGHTS
    seed: int = 0

    def __post_init__(self) -> None:
        if not (0 <= self.same_courier <= 1 and 0 <= self.cut <= 1):
            raise ValueError("same_courier and cut are shares, from 0 to 1")
        if not self.effort > 0:
            raise ValueError("effort must be above zero")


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

    It starts from the `previous` plan's habits, or else from the courier who really served each
    customer, or else from a sketch of its own. `fleets` has the same couriers as they were on each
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
    learner = _Learner(solver, params, days)
    training = days[: len(days) - len(days) // 4] if len(days) >= 8 else days
    territories = learner.first_territories(training, previous, served_by or {})
    schedules: list[Schedule] = []
    price, calibration = 0.0, None
    if params.same_courier > 0:
        prices = np.geomspace(_FIRST_PRICE * learner.unit, learner.likely_price, _PASSES)
        territories, schedules = learner.learn(territories, training, prices.tolist(), schedules)
        calibration = learner.calibrate(territories, days[len(training) :], schedules)
        price = calibration.price if calibration else learner.likely_price
    territories = Territories.blank(estimates, len(days), fleet, travel).carried_from(
        territories, travel
    )
    prices_left = [max(price, _FIRST_PRICE * learner.unit)] * (_FINAL_PASSES if price else 1)
    territories, _ = learner.learn(territories, days, prices_left, schedules)
    master = learner.master_routes(territories, estimates)
    return SearchPlan(
        master, learner.habits(territories.timed(master.usual_start), price), calibration
    )


class _Learner:
    def __init__(self, solver: Solver, params: SearchParams, days: list[Scenario]) -> None:
        self._solver, self._params = solver, params
        spacing = np.average(
            [d.near.spacing for d in days], weights=[len(d.requests) for d in days]
        )
        self.unit = float(spacing) * (params.weights.drive or 1.0)
        # Only a first guess: each halving of the changes allowed about doubles the price.
        self.likely_price = self.unit * max(_FIRST_PRICE, 0.25 / max(1 - params.same_courier, 0.01))

    def habits(self, territories: Territories, price: float) -> Habits:
        time_price = _TIME_PRICE * self.unit * self._params.same_courier if price else 0.0
        return territories.habits(price, time_price)

    def learn(
        self,
        territories: Territories,
        days: list[Scenario],
        prices: list[float],
        schedules: list[Schedule],
    ) -> tuple[Territories, list[Schedule]]:
        for price in prices:
            habits = self.habits(territories, price)
            schedules = self._solver.solve("Past days", days, habits, _PASS, schedules)
            territories = territories.voted(schedules, self._solver.travel)
        return territories, schedules

    def first_territories(
        self, days: list[Scenario], previous: Habits | None, served_by: Mapping[str, str]
    ) -> Territories:
        solver, history = self._solver, [day.requests for day in days]
        estimates = estimate(history, solver.fleet)
        blank = Territories.blank(estimates, len(days), solver.fleet, solver.travel)
        if previous is not None:
            return blank.inherited(previous, solver.travel)
        if set(served_by.values()) & set(solver.fleet.couriers):
            return blank.given(served_by)
        quantiles = _SKETCH_QUANTILES[: None if self._params.same_courier else 1]
        sketches = solver.prepare(
            sketch_days(history, estimates, solver.travel, quantiles, solver.seed)
        )
        solved = solver.solve("Sketches", sketches, None, _SKETCH)
        rivals = [blank.voted([schedule], solver.travel) for schedule in solved]
        # The rivals are compared on days of all sizes, from the quietest to the busiest.
        by_size = sorted(days, key=lambda day: len(day.requests))
        count = min(
            len(days),
            max(_CONTEST_DAYS, round(_CONTEST_DAYS * 500 / np.mean([len(d) for d in history]))),
        )
        contest = [by_size[int((i + 0.5) * len(days) / count)] for i in range(count)]
        return (
            min(rivals, key=lambda rival: self._score(rival, contest)) if rivals[1:] else rivals[0]
        )

    def _score(self, territories: Territories, days: list[Scenario]) -> tuple[int, float]:
        habits = self.habits(territories, self.likely_price)
        schedules = self._solver.solve("Rival sketches", days, habits, _PASS)
        usual = dict(
            zip(
                habits.places.names,
                zip(habits.courier, habits.courier_price, strict=True),
                strict=True,
            )
        )
        fees = sum(
            usual[visit.customer][1]
            for schedule in schedules
            for route in schedule.routes
            for visit in route.visits
            if usual[visit.customer][0] != route.courier
        )
        measures = measure(schedules)
        return measures.unserved, measures.avoidable_minutes + fees / len(days)

    def calibrate(
        self, territories: Territories, held_out: list[Scenario], before: list[Schedule]
    ) -> Calibration | None:
        def replay(price: float) -> list[Schedule]:
            habits = self.habits(territories, price)
            return self._solver.solve("Held-out days", held_out, habits, _REPLAY)

        return calibrate(replay, before, self._params.same_courier, self.unit)

    def master_routes(self, territories: Territories, estimates: Estimates) -> MasterPlan:
        """The regulars, each with its usual courier, in the order of an average day."""
        solver, regulars = self._solver, np.flatnonzero(estimates.probability > self._params.cut)
        if not len(regulars):
            return MasterPlan(dict.fromkeys(solver.fleet.couriers, ()))
        habits = territories.habits(1e4 * self.unit, _TIME_PRICE * self.unit * 2)
        fleet = solver.fleet
        # The routes only give an order, so they need not fit: each day drops most of their stops.
        limits = {"capacity": np.inf, "max_duty_minutes": np.inf, "max_stops": np.inf}
        limits |= {"shift_end": 1e6, "break_minutes": 0.0, "fixed_cost": 0.0}
        lifted = {name: np.full(len(fleet), value) for name, value in limits.items()}
        solver = replace(solver, fleet=altered(fleet, capacities={}, **lifted))
        average = average_day(estimates, regulars, solver.travel)
        day = solver.prepare([altered(average, hard_deadlines=False)])
        (schedule,) = solver.solve("Master routes", day, habits, _SKETCH)
        usual = dict(zip(habits.places.names.tolist(), habits.start.tolist(), strict=True))
        routes = {r.courier: tuple(visit.customer for visit in r.visits) for r in schedule.routes}
        starts: dict[str, float] = {}
        for route in routes.values():  # the same times, dealt out again so that they run in order
            starts |= dict(zip(route, sorted(usual[customer] for customer in route), strict=True))
        return MasterPlan(routes, starts)
