"""The master search: moves of territory, each judged by solving the past days again with it.

Only the routes of the couriers concerned are solved. A move gets more days as long as it looks
good, and is kept if its gain stands out from chance.
"""

import itertools
import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.daily import Aim, Habits
from rvrp_model.estimation import Estimates
from rvrp_model.master.districting import Divider
from rvrp_model.master.penalties import stands_out
from rvrp_model.master.scenarios import Scenario, Solver, kinds_of
from rvrp_model.master.territories import Territories
from rvrp_model.master.territory_moves import Move, Proposer
from rvrp_model.problem import RELOAD, Indices
from rvrp_model.search import NOWHERE, Cooling, StopLists, improve, proximity, value_of
from rvrp_model.support import map_days

_REPAIR = Cooling(iterations_per_stop=8, hottest=1.5, coldest=0.1)
_FIRST_DAYS = 4
_AFRESH_FROM = 0.15  # of the customers concerned moved; what is left of the routes then misleads
_SURE, _DOUBT = 1.0, 1.8  # standard errors: to gain in the end, and the allowance at the start
_GOLDEN = (math.sqrt(5) - 1) / 2
_STREAM = 2**20  # keeps these seeds apart from the solver's
_OVERHEAD = 100  # of solving a day at all, in stops
_PATIENCE = 5  # moves in vain for each round, and two more


class _Trial(NamedTuple):
    old: Habits
    new: Habits
    couriers: Indices
    afresh: bool


class _Verdict(NamedTuple):
    gain: float
    stop_lists: StopLists  # with the move
    stops: int


def redrawn(
    solver: Solver,
    territories: Territories,
    days: list[Scenario],
    stop_lists: list[StopLists],
    aim: Aim,
    estimates: Estimates,
    loyalty: float,
    work: float,
) -> tuple[Territories, list[StopLists]]:
    """Improve the territories by moves.

    `stop_lists` solve the days under the territories. `loyalty` is the cost a day of taking a
    customer from the former courier. The search ends after the `work` of repairing every day so
    many times. With no move kept, the same territories come back.
    """
    random, fleet = np.random.default_rng([solver.seed, _STREAM]), solver.fleet
    proposer = Proposer(solver, Divider(estimates, fleet, solver.travel), kinds_of(fleet), random)
    judge = _MoveTester(solver, territories, days, stop_lists, aim, loyalty)
    budget = round(work * sum(len(day.requests) for day in days))
    patience, in_vain = _PATIENCE * (len(territories.rounds) + 2), 0
    has_choice = aim.same_courier and len(fleet) > 1 and len(territories.rounds)
    while has_choice and judge.work < budget and in_vain < patience:
        solver.progress("Territories", judge.work, budget)
        move = proposer.propose(judge.territories)
        in_vain = 0 if judge.keeps(move, random) else in_vain + 1
    solver.progress("Territories", budget, budget)
    return judge.territories, judge.stop_lists


class _MoveTester:
    def __init__(
        self,
        solver: Solver,
        territories: Territories,
        days: list[Scenario],
        stop_lists: list[StopLists],
        aim: Aim,
        loyalty: float,
    ) -> None:
        self._solver, self._days, self._aim, self._loyalty = solver, days, aim, loyalty
        self.territories, self.stop_lists, self.work = territories, list(stop_lists), 0
        self._rows = [np.searchsorted(territories.places.names, d.requests.customers) for d in days]
        self._batches = itertools.count()

    def keeps(self, move: Move, random: np.random.Generator) -> bool:
        self.work += _OVERHEAD + round(move.iterations / _REPAIR.iterations_per_stop)
        old, courier = self.territories, self.territories.courier.copy()
        courier[move.customers] = move.couriers
        new = replace(old, courier=courier)
        courier, is_moved = new.courier, new.courier != old.courier
        numbers = [n for n in self._in_turn(random) if is_moved[self._rows[n]].any()]
        if not numbers:
            return False
        concerned = np.setdiff1d(np.append(courier[is_moved], old.courier[is_moved]), NOWHERE)
        afresh = is_moved.sum() > _AFRESH_FROM * np.isin(courier, concerned).sum()
        # The usual times are those of the old rounds, and would count against any others.
        aim = replace(self._aim, shift_price=0.0) if afresh else self._aim
        trial = _Trial(old.priced(aim), new.priced(aim), concerned, afresh)
        toll = self._loyalty * (new.uprooted - old.uprooted) * len(self._days) / len(numbers)
        verdicts: list[_Verdict] = []
        while len(verdicts) < len(numbers):
            batch = numbers[len(verdicts) : max(2 * len(verdicts), _FIRST_DAYS)]
            judge = partial(self._verdict, trial, next(self._batches))
            verdicts += (found := map_days(judge, batch, threads=self._solver.threads))
            self.work += sum(2 * verdict.stops + _OVERHEAD for verdict in found)
            gains = np.array([verdict.gain for verdict in verdicts]) - toll
            errors = _SURE - _DOUBT * (1 - len(verdicts) / len(numbers))
            if not stands_out(gains, errors, aim):
                return False
        for number, verdict in zip(numbers, verdicts, strict=True):
            self.stop_lists[number] = verdict.stop_lists
        is_retimed = afresh & np.isin(courier, concerned)
        self.territories = replace(new, start=np.where(is_retimed, np.nan, new.start))
        return True

    def _in_turn(self, random: np.random.Generator) -> list[int]:
        """The days in an order of which any beginning has quiet and busy ones."""
        by_size = np.argsort([len(rows) for rows in self._rows], kind="stable")
        spread = (random.random() + _GOLDEN * np.arange(len(by_size))) % 1
        return list(by_size[np.argsort(np.argsort(spread))].tolist())

    def _verdict(self, trial: _Trial, batch: int, number: int) -> _Verdict:
        """Solve the routes concerned, and any of their customers who were left out, without the
        move and with it. Both get the same search, since searching again gains something too."""
        solver, stop_lists, customers = (
            self._solver,
            list(self.stop_lists[number]),
            self._rows[number],
        )
        is_in = np.append(np.isin(self.territories.courier[customers], trial.couriers), False)
        is_moved = np.append((trial.old.courier != trial.new.courier)[customers], False)
        couriers = _with_helpers(trial.couriers, stop_lists, is_in if trial.afresh else is_moved)
        for courier, order in enumerate(stop_lists):
            is_in[order] = courier in couriers
        if not len(rows := np.flatnonzero(is_in[:-1])):
            return _Verdict(0.0, stop_lists, 0)
        place = np.append(np.cumsum(is_in[:-1]) - 1, RELOAD)  # RELOAD is the last index too
        kept = ([stop for stop in stop_lists[k] if not is_moved[stop]] for k in couriers)
        start = [] if trial.afresh else [place[order].tolist() for order in kept]
        day = self._days[number].part(rows, couriers, solver.travel)
        near, values = proximity(day.minutes, len(rows)), []
        for habits in (trial.old, trial.new):
            problem, seed = solver.problem(day, habits), (solver.seed, _STREAM, batch, number)
            found = improve(problem, near, start, _REPAIR, effort=solver.effort, seed=seed)
            values.append(value_of(problem, found))
        for courier, order in zip(couriers, found, strict=True):
            stop_lists[courier] = np.append(rows, RELOAD)[order].tolist()
        return _Verdict(values[0] - values[1], stop_lists, len(rows))


def _with_helpers(
    couriers: Indices, stop_lists: StopLists, is_wanted: NDArray[np.bool_]
) -> Indices:
    """Add the couriers who serve a wanted request on this day, and an idle one for overflow."""
    helpers = [k for k, order in enumerate(stop_lists) if is_wanted[order].any()]
    idle = [k for k, order in enumerate(stop_lists) if not order and k not in couriers]
    return np.union1d(couriers, np.array(helpers + idle[:1], np.intp))
