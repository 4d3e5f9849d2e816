"""Past days as scenarios, which planning solves again and again under changing habits."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rvrp_model._daily import Habits, with_habits
from rvrp_model._engine import (
    NOWHERE,
    Cooling,
    Problem,
    Proximity,
    cheapest_departures,
    improve,
    pack_problem,
    proximity,
)
from rvrp_model._problem import Day, Fleet, Requests, Travel, Weights, fleets_by_day, map_order
from rvrp_model._routes import Schedule, timetable
from rvrp_model._support import Progress, map_days

_KEPT_MATRIX_STOPS = 1200  # a larger day's matrix is built anew each time, to bound the memory


@dataclass(frozen=True, eq=False)
class Scenario:
    requests: Requests
    fleet: Fleet
    near: Proximity
    kept: Day | None


@dataclass(kw_only=True)
class Solver:
    """Solves scenarios side by side. Each solve has its own seed, whatever the threads."""

    fleet: Fleet
    travel: Travel
    weights: Weights
    effort: float
    seed: int
    threads: int
    progress: Progress
    _batches: int = field(default=0, init=False)

    def prepare(
        self, days: Sequence[Requests], fleets: Sequence[Fleet] | None = None
    ) -> list[Scenario]:
        def one(given: tuple[Requests, Fleet]) -> Scenario:
            requests, fleet = given
            requests = requests.take(map_order(requests.places))
            day = Day.build(requests, fleet, self.travel)
            kept = day if len(requests) <= _KEPT_MATRIX_STOPS else None
            return Scenario(requests, fleet, proximity(day.minutes, len(requests)), kept)

        pairs = list(zip(days, fleets_by_day(self.fleet, fleets, len(days)), strict=True))
        return map_days(one, pairs, threads=self.threads, progress=self.progress, label="Travel")

    def solve(
        self,
        label: str,
        scenarios: Sequence[Scenario],
        habits: Habits | None,
        cooling: Cooling,
        starts: Sequence[Schedule] = (),
    ) -> list[Schedule]:
        """From `starts` as far as they go, and from the habits beyond."""
        self._batches += 1

        def one(number: int) -> Schedule:
            scenario = scenarios[number]
            day = scenario.kept or Day.build(scenario.requests, scenario.fleet, self.travel)
            problem = pack_problem(day, self.weights)
            if habits is not None:
                rows = habits.rows_of(day.requests.places, self.travel)
                problem = with_habits(problem, day.requests, self.fleet, habits, rows)
            orders = starts[number].orders if number < len(starts) else _by_usual_time(problem)
            seed = (self.seed, self._batches, number)
            found = improve(problem, scenario.near, orders, cooling, effort=self.effort, seed=seed)
            return timetable(day, found, departures=cheapest_departures(problem, found))

        numbers = range(len(scenarios))
        return map_days(one, numbers, threads=self.threads, progress=self.progress, label=label)


def _by_usual_time(problem: Problem) -> list[list[int]]:
    """The customers with the strongest habits, as a frame for the others to be inserted into."""
    nodes = problem.nodes
    is_strong = (nodes["time_price"] > 0.8 * nodes["time_price"].max()) & (
        nodes["usual_courier"] != NOWHERE
    )
    order = np.flatnonzero(is_strong)
    order = order[np.argsort(nodes["usual_start"][order], kind="stable")]
    return [
        order[nodes["usual_courier"][order] == k].tolist() for k in range(len(problem.couriers))
    ]
