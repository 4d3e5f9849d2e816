"""Which planners a backtest compares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import polars as pl

from rvrp import InputError, MissingError
from rvrp.sql import snapshot
from rvrp.tasks.planning.estimate import history_before
from rvrp.tasks.planning.stored_days import Period, StoredDay, read_days
from rvrp.tasks.workspace import Method, Settings, Workspace, counted

ACTUAL, HINDSIGHT = "actual", "hindsight"
_MOST_COURIERS = 1000


@dataclass(frozen=True)
class Planner:
    method: str
    same_courier: float | None = None
    arrival_shift: float | None = None
    couriers: int | None = None  # None is the fleet as it is

    def __str__(self) -> str:
        target = "" if self.same_courier is None else f" {self.same_courier:g}"
        shift = f", shift {self.arrival_shift:g}" if self.arrival_shift else ""
        size = f", {counted(self.couriers, 'courier')}" if self.couriers else ""
        return self.method + target + shift + size


def choose_planners(
    workspace: Workspace,
    period: Period,
    methods: Sequence[str],
    shares: Sequence[float],
    shifts: Sequence[float],
    sizes: Sequence[int],
) -> list[Planner]:
    """List the planners to replay.

    Hindsight takes longest, so it is tried only with the first target and size.
    """
    known = (*get_args(Method), HINDSIGHT)
    if unknown := [method for method in methods if method not in known]:
        raise InputError(f"There is no method {unknown[0]}. Choose from {', '.join(known)}.")
    if not all(0 <= share <= 1 for share in shares):
        raise InputError("--same-courier is a share. Give a number from 0 to 1, such as 0.95.")
    if not all(0 <= shift < math.inf for shift in shifts):
        raise InputError("--arrival-shift is in minutes. Give a number such as 30, or 0 for none.")
    if not all(1 <= size <= _MOST_COURIERS for size in sizes):
        raise InputError(f"--couriers is the size of a fleet. Give 1 to {_MOST_COURIERS}.")
    with snapshot.reading(workspace.snapshot) as warehouse:
        history_before(warehouse, period.first, workspace.settings)
        days = read_days(warehouse, period, workspace.settings)
    if not days:
        raise MissingError(f"There are no requests for {period}. Load them with: rvrp ingest FILE")
    targets = _targets(workspace.settings, shares, shifts)
    fleets: list[int | None] = [*sizes] or [None]
    planners = [
        Planner(method, share, shift or None, size)
        for method in methods or known
        if method != HINDSIGHT
        for share, shift in (targets if method == "search" else [(None, None)])
        for size in fleets
    ]
    asked = [target for target in targets if any(target)]
    if HINDSIGHT in methods or (asked and not methods):
        share, shift = (asked or targets)[0]
        planners.append(Planner(HINDSIGHT, share, shift or None, fleets[0]))
    if any(recorded(day).height for day in days):
        planners.append(Planner(ACTUAL))
    return list(dict.fromkeys(planners))


def _targets(
    settings: Settings, shares: Sequence[float], shifts: Sequence[float]
) -> list[tuple[float, float]]:
    """The pairs of a share and a shift to try.

    What is not given comes from the settings, but a share of 0 alone means no consistency.
    """
    plan = settings.plan
    if not shares:
        return [*((plan.same_courier, shift) for shift in shifts or [plan.arrival_shift]), (0, 0)]
    return [
        (share, shift) for share in shares for shift in shifts or [share and plan.arrival_shift]
    ]


def recorded(day: StoredDay) -> pl.DataFrame:
    return day.rows.with_row_index().drop_nulls(["served_by", "served_order"])
