"""The first territories: the best of some sketches, and of what the firm did."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rvrp_model.daily import Aim
from rvrp_model.estimation import Estimates
from rvrp_model.master.districting import Divider
from rvrp_model.master.penalties import stands_out
from rvrp_model.master.representative_days import sketch_days
from rvrp_model.master.scenarios import PASS, SKETCH, Scenario, Solver, kinds_of
from rvrp_model.master.territories import Territories
from rvrp_model.problem import Floats
from rvrp_model.search import NOWHERE, StopLists

# Territories drawn for an average day overflow too often, and which sketch wins is partly luck.
_SKETCH_QUANTILES = (0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.94, 0.97)
_FINALISTS = 3
_SURE = 2.0  # standard errors by which a sketch must beat the firm's own rounds
_SAMPLE_STOPS, _SAMPLE_DAYS = 3000, (6, 18)


class _Ranked(NamedTuple):
    values: Floats  # by day
    territories: Territories  # as the solved days voted
    stop_lists: list[StopLists]

    @property
    def score(self) -> float:
        return float(self.values.mean())


@dataclass(frozen=True)
class TerritorySelection:
    """Chooses among rival territories by solving past days under each.

    Each customer who would lose the former courier costs one change in `payback` days.
    """

    solver: Solver
    days: list[Scenario]
    estimates: Estimates
    aim: Aim
    payback: float
    thrift: float = 1.0  # the share of the sketches and of the days that is tried

    def sketches(self, blank: Territories, count: int | None = None) -> list[Territories]:
        """Draw territories from made-up days, from ordinary to very busy."""
        solver, history = self.solver, [day.requests for day in self.days]
        drawn = []
        if self.thrift < 1:  # a large day's routes cross each other too much to be the only rivals
            everyone = np.arange(len(blank.places)), np.arange(len(solver.fleet))
            divider = Divider(self.estimates, solver.fleet, solver.travel)
            drawn = [replace(blank, courier=divider.divided(*everyone, solver.effort, solver.seed))]
        step = min(round(1 / self.thrift**2), len(_SKETCH_QUANTILES) // 2)
        quantiles = _SKETCH_QUANTILES[step // 2 :: step][:count]
        days = sketch_days(history, self.estimates, solver.travel, quantiles, solver.seed)
        solved = solver.solve("Sketches", solver.prepare(days), None, SKETCH)
        return drawn + [blank.voted([schedule], solver.travel) for schedule in solved.schedules]

    def winner(self, own: Territories) -> Territories:
        """The best territories.

        `own` has the couriers who really came, if any. They and the best sketches solve the sample
        twice, since only the vote in between gives all of them usual times.
        """
        kinds, size = kinds_of(self.solver.fleet), np.mean([len(d.requests) for d in self.days])
        sample = self.thrift * np.clip(_SAMPLE_STOPS / size, *_SAMPLE_DAYS)
        days = of_all_sizes(self.days, round(sample))
        sketches = self.sketches(replace(own, courier=np.full(len(own.courier), NOWHERE)))
        named = [sketch.named_like(own, kinds) for sketch in sketches]
        distinct = {rival.courier.tobytes(): rival for rival in named}.values()
        heats = [self._heat(rival, days) for rival in distinct]
        has_own = (own.former != NOWHERE).any()
        finalists = [self._heat(own, days)] if has_own else []
        finalists += sorted(heats, key=lambda heat: heat.score)[: _FINALISTS - len(finalists)]
        finals = [self._heat(heat.territories, days, heat.stop_lists) for heat in finalists]
        best = min(finals, key=lambda heat: heat.score)
        if has_own and not stands_out(finals[0].values - best.values, _SURE, self.aim):
            return finals[0].territories
        return best.territories

    def _heat(
        self, rival: Territories, days: list[Scenario], starts: Sequence[StopLists] = ()
    ) -> _Ranked:
        solved = self.solver.solve("Rival territories", days, rival.priced(self.aim), PASS, starts)
        toll = self.aim.change_price * rival.uprooted / self.payback
        voted = rival.voted(solved.schedules, self.solver.travel, keep_unseen=True)
        return _Ranked(np.array(solved.values) + toll, voted, solved.stop_lists)


def of_all_sizes(days: Sequence[Scenario], most: int) -> list[Scenario]:
    """A sample of the days, from the quietest to the busiest."""
    by_size, count = sorted(days, key=lambda day: len(day.requests)), min(most, len(days))
    return [by_size[int((i + 0.5) * len(days) / count)] for i in range(count)]
