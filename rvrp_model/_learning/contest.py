"""The first territories: the best of some sketches, and of what the firm did."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rvrp_model._daily import Aim
from rvrp_model._engine import NOWHERE, Orders
from rvrp_model._history import Estimates
from rvrp_model._learning.scenarios import PASS, SKETCH, Scenario, Solver, kinds_of
from rvrp_model._learning.sketch import sketch_days
from rvrp_model._learning.territories import Territories

# Territories drawn for an average day overflow too often, and which sketch wins is partly luck.
_SKETCH_QUANTILES = (0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.94, 0.97)
_FINALISTS = 3
_SAMPLE_STOPS, _SAMPLE_DAYS = 3000, (6, 20)


class _Heat(NamedTuple):
    score: float
    territories: Territories  # as the solved days voted
    orders: list[Orders]


@dataclass(frozen=True)
class Contest:
    """Each customer who would lose the former courier costs a change in `payback` days."""

    solver: Solver
    days: list[Scenario]
    estimates: Estimates
    aim: Aim
    payback: float

    def sketches(self, blank: Territories, count: int | None = None) -> list[Territories]:
        """From made-up days, ordinary to very busy."""
        solver, history = self.solver, [day.requests for day in self.days]
        quantiles = _SKETCH_QUANTILES[:count]
        days = sketch_days(history, self.estimates, solver.travel, quantiles, solver.seed)
        solved = solver.solve("Sketches", solver.prepare(days), None, SKETCH)
        return [blank.voted([schedule], solver.travel) for schedule in solved.schedules]

    def winner(self, own: Territories) -> Territories:
        """`own` has the couriers who really came, if any. They and the best sketches solve the
        sample twice, since only the vote in between gives all of them usual times."""
        kinds, size = kinds_of(self.solver.fleet), np.mean([len(d.requests) for d in self.days])
        days = of_all_sizes(self.days, round(np.clip(_SAMPLE_STOPS / size, *_SAMPLE_DAYS)))
        sketches = self.sketches(replace(own, courier=np.full(len(own.courier), NOWHERE)))
        heats = [self._heat(sketch.named_like(own, kinds), days) for sketch in sketches]
        finalists = [self._heat(own, days)] if len(own.rounds) else []
        finalists += sorted(heats, key=lambda heat: heat.score)[: _FINALISTS - len(finalists)]
        finals = [self._heat(heat.territories, days, heat.orders) for heat in finalists]
        return min(finals, key=lambda heat: heat.score).territories

    def _heat(
        self, rival: Territories, days: list[Scenario], starts: Sequence[Orders] = ()
    ) -> _Heat:
        solved = self.solver.solve("Rival territories", days, rival.priced(self.aim), PASS, starts)
        score = (
            float(np.mean(solved.values)) + self.aim.change_price * rival.uprooted / self.payback
        )
        voted = rival.voted(solved.schedules, self.solver.travel, keep_unseen=True)
        return _Heat(score, voted, solved.orders)


def of_all_sizes(days: Sequence[Scenario], most: int) -> list[Scenario]:
    """From the quietest to the busiest."""
    by_size, count = sorted(days, key=lambda day: len(day.requests)), min(most, len(days))
    return [by_size[int((i + 0.5) * len(days) / count)] for i in range(count)]
