"""Learning territories on some past days, and their prices on the days after those."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from rvrp_model._daily import Aim, Calibration, Habits, Recent, SearchPlan
from rvrp_model._engine import Orders
from rvrp_model._learning.calibrate import HeldOut, calibrate, rough_prices
from rvrp_model._learning.contest import kinds_of, rivals, winner
from rvrp_model._learning.master_routes import by_usual_time
from rvrp_model._learning.prices import first_aim
from rvrp_model._learning.redraw import redrawn
from rvrp_model._learning.scenarios import PASS, Scenario, Solved, Solver
from rvrp_model._learning.territories import Territories
from rvrp_model._routes import Schedule

_CONTEST_STOPS, _CONTEST_DAYS = 3000, (6, 20)
_LOWEST_PRICE = (
    0.3  # of the spacing; at less, the solved days would wander and vote for ragged rounds
)
# A customer who gets another courier notices one change. Giving it one must pay within so many days.
_PAYBACK_DAYS, _PAYBACK_DAYS_ON_REPLANNING = 60.0, 20.0


class Learnt(NamedTuple):
    territories: Territories
    aim: Aim
    schedules: list[Schedule]  # of the days learnt on, and of the held-out ones if calibrated
    calibration: Calibration | None = None


class _Pass(NamedTuple):
    territories: Territories  # as the solved days voted
    solved: Solved


class Learner:
    def __init__(
        self, solver: Solver, days: list[Scenario], held_out: list[Scenario], cut: float
    ) -> None:
        self._solver, self._days, self._held_out, self._cut = solver, days, held_out, cut
        spacing = np.average(
            [d.near.spacing for d in days], weights=[len(d.requests) for d in days]
        )
        self.unit = float(spacing) * (solver.weights.drive or 1.0)
        self._kinds = kinds_of(solver, days[-1])

    def learn(
        self,
        same_courier: float,
        arrival_shift: float,
        previous: Habits | None,
        served_by: Mapping[str, str],
    ) -> Learnt:
        """Hold a contest, find rough prices, improve the winner at those, and calibrate."""
        solver, is_wanted = self._solver, bool(same_courier or arrival_shift)
        free = solver.solve("Past days", self._sample(3), None, PASS)
        aim = first_aim(same_courier, arrival_shift, self.unit, free)
        payback = _PAYBACK_DAYS if previous is None else _PAYBACK_DAYS_ON_REPLANNING
        field = rivals(solver, self._days, self._kinds, previous, served_by, only_one=not is_wanted)
        size = np.mean([len(day.requests) for day in self._days])
        sample = self._sample(round(np.clip(_CONTEST_STOPS / size, *_CONTEST_DAYS)))
        state = self._pass(winner(solver, field, sample, self._firm(aim), payback), aim)
        if not is_wanted:
            return Learnt(state.territories, aim, state.solved.schedules)
        found = rough_prices(self._replays(state), aim, self.unit) if self._held_out else None
        state = self._improved(state, found or aim, payback)
        if not found:
            return Learnt(state.territories, aim, state.solved.schedules)
        light = first_aim(same_courier, 0.0, self.unit, free).shift_price
        aim, calibration, later = calibrate(self._replays(state), found, light, self.unit)
        return Learnt(state.territories, aim, state.solved.schedules + later, calibration)

    def _improved(self, state: _Pass, aim: Aim, payback: float) -> _Pass:
        """By votes and moves. The moves are taken back if whole days then come out dearer."""
        firm = self._firm(aim)
        for _ in range(2):
            state = self._pass(state.territories, aim, state.solved.orders)
        old, loyalty = state.territories, firm.change_price / payback
        new, orders = redrawn(
            self._solver, old, self._days, state.solved.orders, firm, self._kinds, loyalty
        )
        if new is old:
            return self._pass(old, aim, state.solved.orders)
        moved = self._pass(new, aim, orders)
        moved = self._pass(moved.territories, aim, moved.solved.orders)

        def score(found: _Pass) -> float:
            return float(np.mean(found.solved.values)) + loyalty * found.territories.uprooted

        return min(state, moved, key=score)

    def _pass(self, territories: Territories, aim: Aim, starts: Sequence[Orders] = ()) -> _Pass:
        habits = territories.priced(self._firm(aim))
        solved = self._solver.solve("Past days", self._days, habits, PASS, starts)
        return _Pass(territories.voted(solved.schedules, self._solver.travel), solved)

    def _firm(self, aim: Aim) -> Aim:
        return replace(aim, change_price=max(aim.change_price, _LOWEST_PRICE * self.unit))

    def _sample(self, most: int) -> list[Scenario]:
        """Days of all sizes, from the quietest to the busiest."""
        by_size, count = sorted(self._days, key=lambda d: len(d.requests)), min(most, len(self._days))
        return [by_size[int((i + 0.5) * len(by_size) / count)] for i in range(count)]

    def _replays(self, state: _Pass) -> HeldOut:
        master = by_usual_time(state.territories, self._cut)
        visits = reduce(Recent.after, state.solved.schedules, Recent()).visits

        def plan(aim: Aim) -> SearchPlan:
            return SearchPlan(master, state.territories.priced(aim), aim=aim)

        return HeldOut(self._solver, self._held_out, Recent(visits), plan)
