"""Past days as scenarios, which planning solves again and again under changing habits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from rvrp_model.daily import Habits, with_habits
from rvrp_model.problem import (
    Day,
    Fleet,
    Indices,
    Requests,
    Travel,
    Weights,
    fleets_by_day,
    part_of,
)
from rvrp_model.routes import Schedule, timetable
from rvrp_model.search import (
    NOWHERE,
    Cooling,
    Problem,
    Proximity,
    StopLists,
    cheapest_departures,
    improve,
    pack_problem,
    proximity,
    value_of,
)
from rvrp_model.support import Progress, map_days

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_KEPT_MATRIX_STOPS = 1200  # a larger day's matrix is built anew each time, to bound the memory
PASS = Cooling(iterations_per_stop=15, hottest=1.5, coldest=0.15)
SKETCH = Cooling(iterations_per_stop=120, hottest=3.0, coldest=0.05)


@dataclass(frozen=True, eq=False)
class Scenario:
    requests: Requests
    fleet: Fleet
    near: Proximity
    kept: Day | None

    def day(self, travel: Travel) -> Day:
        return self.kept or Day.build(self.requests, self.fleet, travel)

    def part(self, rows: Indices, couriers: Indices, travel: Travel) -> Day:
        if self.kept:
            return part_of(self.kept, rows, couriers)
        return Day.build(self.requests.take(rows), self.fleet.take(couriers), travel)


class Solved(NamedTuple):
    schedules: list[Schedule]
    values: list[float]  # costs and penalties

    @property
    def stop_lists(self) -> list[StopLists]:
        return [schedule.stop_lists for schedule in self.schedules]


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

    def each(
        self, label: str, work: Callable[[_Item], _Result], items: Sequence[_Item]
    ) -> list[_Result]:
        return map_days(work, items, threads=self.threads, progress=self.progress, label=label)

    def prepare(
        self, days: Sequence[Requests], fleets: Sequence[Fleet] | None = None
    ) -> list[Scenario]:
        def one(given: tuple[Requests, Fleet]) -> Scenario:
            requests, fleet = given
            day = Day.build(requests, fleet, self.travel)
            kept = day if len(requests) <= _KEPT_MATRIX_STOPS else None
            return Scenario(requests, fleet, proximity(day.minutes, len(requests)), kept)

        pairs = list(zip(days, fleets_by_day(self.fleet, fleets, len(days)), strict=True))
        return self.each("Travel", one, pairs)

    def problem(self, day: Day, habits: Habits | None) -> Problem:
        problem = pack_problem(day, self.weights)
        if habits is None:
            return problem
        rows = habits.rows_of(day.requests.places, self.travel)
        return with_habits(problem, day.requests, day.fleet, habits, rows)

    def solve(
        self,
        label: str,
        scenarios: Sequence[Scenario],
        habits: Habits | None,
        cooling: Cooling,
        starts: Sequence[StopLists] = (),
    ) -> Solved:
        """Solve the days, starting from `starts` as far as they go and from the habits beyond."""
        self._batches += 1

        def one(number: int) -> tuple[Schedule, float]:
            scenario = scenarios[number]
            problem = self.problem(day := scenario.day(self.travel), habits)
            stop_lists = starts[number] if number < len(starts) else _by_usual_time(problem)
            seed = (self.seed, self._batches, number)
            found = improve(
                problem, scenario.near, stop_lists, cooling, effort=self.effort, seed=seed
            )
            departures = cheapest_departures(problem, found)
            return timetable(day, found, departures=departures), value_of(problem, found)

        results = self.each(label, one, range(len(scenarios)))
        return Solved([schedule for schedule, _ in results], [value for _, value in results])


def _by_usual_time(problem: Problem) -> StopLists:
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


def kinds_of(fleet: Fleet) -> Indices:
    """By courier, the first who is alike in every rule, and so could take over the same round."""
    fields = [
        *(vars(fleet) | {"replaces": None, "vehicles": None}).values(),
        *fleet.capacities.values(),
    ]
    columns = [column for column in fields if isinstance(column, np.ndarray)]
    for places in (fleet.depots, fleet.ends):
        is_on_the_map = np.isfinite(places.lat + places.lon).all()
        columns += [places.lat, places.lon] if is_on_the_map else [places.names]
    traits = list(zip(*(column.tolist() for column in columns), strict=True))
    return np.array([traits.index(own) for own in traits], np.intp)
