"""Learning territories on some past days, and their prices on the days after those."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from rvrp_model.daily import Aim, Calibration, Recent, SearchPlan
from rvrp_model.estimation import Estimates, estimate
from rvrp_model.master.calibrate import ENOUGH_CHANGES, HeldOut, calibrate, rough_prices
from rvrp_model.master.initial_territories import TerritorySelection, of_all_sizes
from rvrp_model.master.kept_rounds import kept
from rvrp_model.master.master_routes import by_usual_time
from rvrp_model.master.penalties import first_aim
from rvrp_model.master.scenarios import PASS, Scenario, Solved, Solver
from rvrp_model.master.territories import Territories
from rvrp_model.master.territory_search import redrawn
from rvrp_model.routes import Schedule
from rvrp_model.search import NOWHERE, StopLists

# A larger day has so many rounds that luck evens out within it, so fewer tries tell as much.
_LARGE_DAY = 1000  # stops
_LOWEST_PRICE = 0.3  # of the spacing; at less, the solved days would vote for ragged rounds


class _Start(NamedTuple):
    payback: float  # days in which it must pay that a customer notices a change of usual courier
    work: float  # for the moves
    time_shares: tuple[float, ...]  # of the price of a shift that is asked for, in further passes


_AFRESH = _Start(60.0, 11.0, (0.15, 0.2, 0.3, 0.4, 0.55, 0.75))
_REPLANNING = _Start(20.0, 6.0, (1.0,))  # customers know their times by now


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
        self,
        solver: Solver,
        days: list[Scenario],
        held_out: list[Scenario],
        cut: float,
        same_courier: float,
        arrival_shift: float,
    ) -> None:
        self._solver, self._days, self._held_out, self._cut = solver, days, held_out, cut
        self._thrift = min(_LARGE_DAY / float(np.mean([len(d.requests) for d in days])), 1) ** 0.5
        spacing = np.average(
            [d.near.spacing for d in days], weights=[len(d.requests) for d in days]
        )
        self.unit = float(spacing) * (solver.weights.drive or 1.0)
        self._estimates = estimate([day.requests for day in days], solver.fleet)
        self._free = solver.solve("Past days", of_all_sizes(days, 3), None, PASS)
        self._aim = first_aim(same_courier, arrival_shift, self.unit, self._free)

    def blank(self) -> Territories:
        solver = self._solver
        return Territories.blank(self._estimates, len(self._days), solver.fleet, solver.travel)

    def winner(self, own: Territories) -> Territories:
        """The winner of a contest between sketches and the firm's own rounds, if it has any."""
        selection = TerritorySelection(
            self._solver,
            self._days,
            self._estimates,
            self._firm(self._aim),
            _AFRESH.payback,
            self._thrift,
        )
        if self._aim.has_target:
            return selection.winner(own)
        return own if (own.former != NOWHERE).any() else selection.sketches(own, 1)[0]

    def keeping(self, present: Territories, estimates: Estimates, max_change: float) -> Territories:
        """The present rounds with their limits. From here on it learns for all of `estimates`."""
        self._estimates, days = estimates, self._days + self._held_out
        return kept(self._solver, present, days, self._aim, self._cut, max_change)

    def learn(self, first: Territories, *, is_replanning: bool) -> Learnt:
        """Find rough prices, improve the first territories at those, and calibrate."""
        aim, start = self._aim, _REPLANNING if is_replanning else _AFRESH
        state = self._pass(first, aim)
        if not aim.has_target:
            return Learnt(state.territories, aim, state.solved.schedules)
        found = None
        if self._held_out:
            found = rough_prices(self._replays(state, self._days_lacking(aim.same_courier)), aim)
        state = self._improved(state, found or aim, start)
        if aim.arrival_shift:
            state = self._timed(state, found or aim, start)
        if not found:
            return Learnt(state.territories, aim, state.solved.schedules)
        light = first_aim(aim.same_courier, 0.0, self.unit, self._free).shift_price
        aim, calibration, later = calibrate(self._replays(state), found, light)
        return Learnt(state.territories, aim, state.solved.schedules + later, calibration)

    def _improved(self, state: _Pass, aim: Aim, start: _Start) -> _Pass:
        """Improve territories by votes and moves, and drop the moves if whole days get dearer."""
        firm = self._firm(aim)
        state = self._pass(state.territories, aim, state.solved.stop_lists)
        old, loyalty = state.territories, firm.change_price / start.payback
        new, stop_lists = redrawn(
            self._solver,
            old,
            self._days,
            state.solved.stop_lists,
            firm,
            self._estimates,
            loyalty,
            start.work * self._thrift,
        )
        if new is old:
            return self._pass(old, aim, state.solved.stop_lists)
        moved = self._pass(new, aim, stop_lists)
        moved = self._pass(moved.territories, aim, moved.solved.stop_lists)

        def score(found: _Pass) -> float:
            return float(np.mean(found.solved.values)) + loyalty * found.territories.uprooted

        return min(state, moved, key=score)

    def _timed(self, state: _Pass, aim: Aim, start: _Start) -> _Pass:
        """Learn the usual times under a rising penalty.

        At a high penalty the days would only repeat the first usual times, however poor.
        """
        for share in start.time_shares:
            lighter = replace(aim, shift_price=share * aim.shift_price)
            state = self._pass(state.territories, lighter, state.solved.stop_lists)
        return state

    def _pass(self, territories: Territories, aim: Aim, starts: Sequence[StopLists] = ()) -> _Pass:
        habits = territories.priced(self._firm(aim))
        solved = self._solver.solve("Past days", self._days, habits, PASS, starts)
        return _Pass(territories.voted(solved.schedules, self._solver.travel), solved)

    def _firm(self, aim: Aim) -> Aim:
        return replace(aim, change_price=max(aim.change_price, _LOWEST_PRICE * self.unit))

    def _replays(self, state: _Pass, earlier: int = 0) -> HeldOut:
        """Set up the replay of the held-out days, after so many `earlier` ones."""
        master, first = by_usual_time(state.territories, self._cut), len(self._days) - earlier
        visits = reduce(Recent.after, state.solved.schedules[:first], Recent()).visits

        def plan(aim: Aim) -> SearchPlan:
            return SearchPlan(master, state.territories.priced(aim), aim=aim)

        later = self._held_out[: math.ceil(self._thrift * len(self._held_out))]
        return HeldOut(self._solver, self._days[first:] + later, Recent(visits), plan)

    def _days_lacking(self, same_courier: float) -> int:
        """How many more days the replay needs.

        A handful of changes says little of their price. A small depot's habits are well known after
        half its history, so the other half may help out.
        """
        a_day = np.mean([len(day.requests) for day in self._held_out]) * (1 - same_courier)
        needed = ENOUGH_CHANGES / max(float(a_day), 1e-9) - len(self._held_out)
        return round(min(max(needed, 0), len(self._days) // 2))
