"""The dissertation's master plan: Algorithms 2 and 3."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rvrp_model.estimation import Estimates, Uncertainty
from rvrp_model.problem import (
    DEFAULT_WEIGHTS,
    Day,
    Fleet,
    Requests,
    Travel,
    UncertaintySet,
    Weights,
    fleets_by_day,
)
from rvrp_model.routes import MasterPlan, Schedule, legs, master_of, omit_absent, timetable
from rvrp_model.search import insert_in_order, pack_problem
from rvrp_model.support import Progress, ignore_progress, map_days
from rvrp_model.two_phase.recourse import Recourse, apply_recourse, independent_insertion

_BATCH = 1000  # ranked customers tried at a time, so that no matrix spans all customers


class PhaseTwo(StrEnum):
    """Whom phase two adds to the master."""

    MISSING = "missing"  # everyone who is not in it; the first round always stands
    UNSERVED = "unserved"  # whom the past days leave unserved, while that improves them


@dataclass(frozen=True, kw_only=True)
class TwoPhaseParams:
    """Phase one takes customers of probability above `cut`, with `buffer` of each shift held."""

    cut: float = 0.25
    buffer: float = 0.5
    uncertainty: Uncertainty = UncertaintySet.HULL
    recourse: Recourse = Recourse.HYBRID
    weights: Weights = DEFAULT_WEIGHTS
    phase_two: PhaseTwo = PhaseTwo.MISSING

    def __post_init__(self) -> None:
        object.__setattr__(self, "phase_two", PhaseTwo(self.phase_two))
        if not (0 <= self.cut <= 1 and 0 <= self.buffer <= 1):
            raise ValueError("cut and buffer are shares, from 0 to 1")


class _Objective(NamedTuple):
    """The quality of a master plan, compared field by field. Lower is better."""

    unserved: int
    late: float  # where being on time comes first
    cost: float
    lost_likeness: float


def plan_two_phase(
    history: Sequence[Requests],
    estimates: Estimates,
    fleet: Fleet,
    travel: Travel,
    params: TwoPhaseParams = TwoPhaseParams(),
    *,
    fleets: Sequence[Fleet] | None = None,
    threads: int = 0,
    progress: Progress = ignore_progress,
) -> MasterPlan:
    """A master plan that fits every shift with all of its customers at their worst case.

    `fleets` has the same couriers as they were on each past day, where that differs.
    """
    past = list(zip(history, fleets_by_day(fleet, fleets, len(history)), strict=True))
    worst = estimates.worst_case(params.uncertainty)

    def replay(master: MasterPlan, label: str) -> list[Schedule]:
        def solve(given: tuple[Requests, Fleet]) -> Schedule:
            day = Day.build(*given, travel)
            return apply_recourse(day, master, recourse=params.recourse, weights=params.weights)

        return map_days(solve, past, threads=threads, progress=progress, label=label)

    likely = np.flatnonzero((estimates.probability > params.cut) & (params.buffer < 1))
    first = Day.build(worst.take(likely), fleet.with_shifts_cut(params.buffer), travel)
    best = master_of(independent_insertion(first, weights=params.weights))
    schedules = replay(best, "Phase one")
    as_written = params.phase_two is PhaseTwo.UNSERVED
    # A master that takes in everyone costs more than phase one's, which is then no rival.
    lowest = _objective(best, schedules, params.weights) if as_written else None
    while True:
        master = best
        ranked = _ranked(master, history, schedules, params.phase_two)
        for at in range(0, len(ranked), _BATCH):
            master = _grown(master, ranked[at : at + _BATCH], worst, fleet, travel, params.weights)
        if master.routes == best.routes:
            return best
        schedules = replay(master, "Phase two")
        objective = _objective(master, schedules, params.weights)
        if lowest is not None and objective >= lowest:
            return best
        best, lowest = master, objective


def _ranked(
    master: MasterPlan, history: Sequence[Requests], schedules: list[Schedule], whom: PhaseTwo
) -> list[str]:
    """Customers for the master: by days unserved, then by days inserted if those count."""
    unserved: Counter[str] = Counter()
    inserted: Counter[str] = Counter()
    for requests, schedule in zip(history, schedules, strict=True):
        unserved.update({str(requests.customers[i]) for i in schedule.unserved})
        if whom is PhaseTwo.MISSING:
            inserted.update({v.customer for route in schedule.routes for v in route.visits})
    missing = (unserved.keys() | inserted.keys()) - master.usual_start.keys()
    return sorted(missing, key=lambda name: (-unserved[name], -inserted[name], name))


def _grown(
    master: MasterPlan,
    ranked: list[str],
    worst: Requests,
    fleet: Fleet,
    travel: Travel,
    weights: Weights,
) -> MasterPlan:
    row = {customer: i for i, customer in enumerate(worst.customers.tolist())}
    rows = np.array([row[customer] for customer in (*ranked, *master.usual_start)], dtype=np.intp)
    day = Day.build(worst.take(rows), fleet, travel)
    problem = pack_problem(day, weights)
    stop_lists = insert_in_order(problem, omit_absent(day, master), np.arange(len(ranked)))
    return master_of(timetable(day, stop_lists, weights=weights))


def _objective(master: MasterPlan, schedules: list[Schedule], weights: Weights) -> _Objective:
    planned = {leg for route in master.routes.values() for leg in pairwise([None, *route, None])}
    is_first = weights.late == np.inf
    late = sum(route.late for schedule in schedules for route in schedule.routes) if is_first else 0
    cost = sum(
        weights.drive * route.drive
        + weights.wait * route.wait
        + (0.0 if is_first else weights.late) * route.late
        + sum(visit.departure - visit.start for visit in route.visits)
        for schedule in schedules
        for route in schedule.routes
    )
    shared = sum(
        drive for schedule in schedules for leg, drive in legs(schedule).items() if leg in planned
    )
    return _Objective(
        sum(len(s.unserved) for s in schedules), round(late, 6), round(cost, 6), -shared
    )
