"""Which planners a backtest compares."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import get_args

import polars as pl

from rvrp import InputError, MissingError
from rvrp.sql import snapshot
from rvrp.tasks.planning.estimate import history_before
from rvrp.tasks.planning.load_history import loads_in_doubt
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.stored_days import Period, StoredDay, read_days
from rvrp.tasks.workspace import Method, Settings, Workspace, as_stored, counted, some_of

ACTUAL, RESEQUENCED, HINDSIGHT = "actual", "actual-resequenced", "hindsight"
_MOST_COURIERS = 1000
_SETS = ("hull", "ellipsoid", "box", "sigma")
_CURVE = ("0.5", "0.8", "0.9", "0.95", "0.99", "hull", "ellipsoid", "box")


@dataclass(frozen=True)
class Planner:
    method: str
    same_courier: float | None = None
    arrival_shift: float | None = None
    couriers: int | None = None  # None is the fleet as it is
    without: tuple[str, ...] = ()
    is_blind: bool = False
    protection: str | None = None  # a chance or a set, for blind days where a capacity applies

    def __str__(self) -> str:
        target = "" if self.same_courier is None else f" {self.same_courier:g}"
        shift = f", shift {self.arrival_shift:g}" if self.arrival_shift else ""
        size = f", {counted(self.couriers, 'courier')}" if self.couriers else ""
        size += f", without {' and '.join(self.without)}" if self.without else ""
        loads = {None: "", "0.5": ", mean loads"}.get(self.protection, f", loads {self.protection}")
        return self.method + target + shift + size + (loads or (", blind" if self.is_blind else ""))

    def settings(self, usual: Settings) -> Settings:
        """The settings by which this planner routes."""
        plan: dict[str, object] = {
            "method": "search" if self.method == HINDSIGHT else self.method,
            "same_courier": self.same_courier or 0.0,
            "arrival_shift": self.arrival_shift or 0.0,
        }
        schedule: dict[str, object] = {}
        if self.protection in _SETS:
            plan["uncertainty"], schedule["load_protection"] = self.protection, "set"
        elif self.protection:
            schedule = {"load_protection": "chance", "within_capacity": float(self.protection)}
        return usual.changed(plan=plan, schedule=schedule)


def choose_planners(
    workspace: Workspace,
    period: Period,
    methods: Sequence[str],
    shares: Sequence[float],
    shifts: Sequence[float],
    sizes: Sequence[int],
    is_blind: bool = False,
    protections: Sequence[str | float] = (),
    without: Sequence[str] = (),
) -> list[Planner]:
    """List the planners to replay.

    Hindsight takes longest, so it is tried only with the first target and size. So are the
    protections of a blind backtest, beside the same planner with known loads.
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
    chosen = [_protection(given, is_blind) for given in protections]
    with snapshot.reading(workspace.snapshot) as warehouse:
        history_before(warehouse, period.first, workspace.settings)
        days = read_days(warehouse, period, workspace.settings)
        is_limited = loads_in_doubt(warehouse, period)["is_limited"]
        names = read_roster(warehouse, workspace.settings).fleet.couriers
    less = _left_out(without, names, sizes)
    if chosen and not is_limited:
        raise InputError("--protection needs couriers with a capacity. Leave it out.")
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
    if HINDSIGHT in methods or (asked and not (methods or is_blind)):
        share, shift = (asked or targets)[0]
        planners.append(Planner(HINDSIGHT, share, shift or None, fleets[0]))
    planners += [replace(own, without=less) for own in planners if own.method != HINDSIGHT]
    if is_blind:
        usual = [_usual_protection(workspace.settings)] if is_limited else [None]
        first, tried = planners[0], chosen or usual
        curve = _CURVE if is_limited and not (methods or chosen) else ()
        planners = [
            *([] if methods else [first]),
            *(replace(first, is_blind=True, protection=own) for own in curve),
            *(replace(one, is_blind=True, protection=own) for one in planners for own in tried),
        ]
    if any(recorded(day).height for day in days):
        planners.append(Planner(ACTUAL))
    if any(day.rows["served_by"].count() for day in days):
        planners.append(Planner(RESEQUENCED))
    return list(dict.fromkeys(planners))


def _left_out(
    without: Sequence[str], fleet: Sequence[str], sizes: Sequence[int]
) -> tuple[str, ...]:
    less = tuple(sorted(set(map(as_stored, without))))
    if less and sizes:
        raise InputError("Give --without or --couriers, and not both.")
    if unknown := [name for name in less if name not in fleet]:
        raise InputError(f"There is no courier {unknown[0]}. Choose from: {some_of([*fleet], 50)}.")
    if len(less) == len(fleet):
        raise InputError("--without would leave no courier. Name fewer.")
    return less


def _protection(given: str | float, is_blind: bool) -> str:
    if not is_blind:
        raise InputError("--protection is for days with unknown loads. Add --blind.")
    with suppress(ValueError):
        if given in _SETS or 0.5 <= float(given) < 1:
            return str(given) if given in _SETS else f"{float(given):.10g}"
    raise InputError(
        f"--protection is a chance from 0.5 to under 1, or one of {', '.join(_SETS)}; not {given}."
    )


def _usual_protection(settings: Settings) -> str:
    if settings.schedule.load_protection == "set":
        return settings.plan.uncertainty
    return f"{settings.schedule.within_capacity:.10g}"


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
