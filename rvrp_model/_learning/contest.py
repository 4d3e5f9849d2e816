"""The first territories: the best of some sketches, and of what the firm did."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rvrp_model._daily import Aim, Habits
from rvrp_model._engine import NOWHERE, Orders
from rvrp_model._history import estimate
from rvrp_model._learning.scenarios import PASS, SKETCH, Scenario, Solver
from rvrp_model._learning.sketch import sketch_days
from rvrp_model._learning.territories import Territories
from rvrp_model._problem import Indices

# Territories drawn for an average day overflow too often, and which sketch wins is partly luck.
_SKETCH_QUANTILES = (0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.94, 0.97)
_FINALISTS = 3


class _Heat(NamedTuple):
    score: float
    territories: Territories  # as the solved days voted
    orders: list[Orders]


def rivals(
    solver: Solver,
    days: list[Scenario],
    kinds: Indices,
    previous: Habits | None,
    served_by: Mapping[str, str],
    *,
    only_one: bool,
) -> list[Territories]:
    """The last plan has none: no sketch would be worth uprooting all its customers."""
    history, travel = [day.requests for day in days], solver.travel
    estimates = estimate(history, solver.fleet)
    blank = Territories.blank(estimates, len(history), solver.fleet, travel)
    if previous is not None:
        return [blank.inherited(previous, travel)]
    own = [blank.given(served_by)] if set(served_by.values()) & set(solver.fleet.couriers) else []
    quantiles = _SKETCH_QUANTILES[: 1 - len(own) if only_one else None]
    sketches = solver.prepare(sketch_days(history, estimates, travel, quantiles, solver.seed))
    solved = solver.solve("Sketches", sketches, None, SKETCH)
    drawn = [blank.voted([schedule], travel) for schedule in solved.schedules]
    return own + [rival.named_like(own[0], kinds) if own else rival for rival in drawn]


def winner(
    solver: Solver, field: list[Territories], days: list[Scenario], aim: Aim, payback: float
) -> Territories:
    """All solve the days, and the best few do so again after a vote. Each customer who would lose
    the former courier costs a change in `payback` days. The firm's own rounds always reach the
    final, as only the vote gives them usual times."""

    def heat(rival: Territories, starts: Sequence[Orders] = ()) -> _Heat:
        solved = solver.solve("Rival territories", days, rival.priced(aim), PASS, starts)
        score = float(np.mean(solved.values)) + aim.change_price * rival.uprooted / payback
        return _Heat(
            score, rival.voted(solved.schedules, solver.travel, keep_unseen=True), solved.orders
        )

    if len(field) == 1:
        return field[0]
    own = [heat(field[0])] if (field[0].former != NOWHERE).any() else []
    heats = own + sorted(map(heat, field[len(own) :]), key=lambda found: found.score)
    finals = [heat(found.territories, found.orders) for found in heats[:_FINALISTS]]
    return min(finals, key=lambda found: found.score).territories


def kinds_of(solver: Solver, day: Scenario) -> Indices:
    """By courier, the first who is alike in every rule, and so could take over the same round."""
    everyone = np.arange(len(day.fleet))
    stops = np.arange(min(len(day.requests), 50))
    kinds = everyone.copy()
    for courier in everyone[1:]:
        for first in np.unique(kinds[:courier]):
            pair = day.part(stops, np.array([first, courier]), solver.travel)
            is_alike = solver.problem(pair, None).couriers["is_like_previous"][1]
            if is_alike and day.fleet.skills[first] == day.fleet.skills[courier]:
                kinds[courier] = first
                break
    return kinds
