"""The backtest's steps: plan on the days before a date, and replay the days after it."""

import math
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from functools import partial
from typing import Any, get_args

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import InputError, MissingError
from rvrp.sql import _snapshot
from rvrp.tasks._backtest.backtest_chart import draw_backtest
from rvrp.tasks._inputs import (
    Period,
    StoredDay,
    read_days,
    read_roster,
    service_times,
    usual_served_by,
    weights_of,
    with_travel,
)
from rvrp.tasks._plan import aggregate, as_estimates, history_before
from rvrp.tasks._solving import Guide, Past, Routed, make_plan, route_days
from rvrp.tasks._workspace import (
    Method,
    Settings,
    Summary,
    Workspace,
    counted,
    figures_row,
    written_aside,
)

_ACTUAL = "actual"
_MOST_COURIERS = 1000
_NO_RELOADS = (
    "served_order does not say when a courier reloaded, so each route is timed as one trip, which "
    "leaves once all its goods are ready. It may look cheaper, or later, than it was."
)


@dataclass(frozen=True)
class Planner:
    method: str
    same_courier: float | None = None
    couriers: int | None = None  # None is the fleet as it is

    def __str__(self) -> str:
        target = "" if self.same_courier is None else f" {self.same_courier:g}"
        return (
            self.method
            + target
            + (f", {counted(self.couriers, 'courier')}" if self.couriers else "")
        )


@dataclass(frozen=True)
class Replayed:
    planner: Planner
    measures: model.Measures
    kilometres: float  # a day, as is the cost; NaN where there is no such figure
    cost: float
    seconds: float
    warnings: list[str]


def choose_planners(
    workspace: Workspace,
    period: Period,
    methods: Sequence[str],
    targets: Sequence[float],
    sizes: Sequence[int],
) -> list[Planner]:
    known = get_args(Method)
    if unknown := [method for method in methods if method not in known]:
        raise InputError(f"There is no method {unknown[0]}. Choose from {', '.join(known)}.")
    if not all(0 <= target <= 1 for target in targets):
        raise InputError("--same-courier is a share. Give a number from 0 to 1, such as 0.95.")
    if not all(1 <= size <= _MOST_COURIERS for size in sizes):
        raise InputError(f"--couriers is the size of a fleet. Give 1 to {_MOST_COURIERS}.")
    with _snapshot.reading(workspace.snapshot) as warehouse:
        history_before(warehouse, period.first, workspace.settings)
        days = read_days(warehouse, period, workspace.settings)
    if not days:
        raise MissingError(f"There are no requests for {period}. Load them with: rvrp ingest FILE")
    shares = targets or (workspace.settings.plan.same_courier, 0.0)
    planners = [
        Planner(method, share, size)
        for method in methods or known
        for share in (shares if method == "search" else (None,))
        for size in sizes or (None,)
    ]
    if any(_recorded(day).height for day in days):
        planners.append(Planner(_ACTUAL))
    return list(dict.fromkeys(planners))


def replay_planner(workspace: Workspace, period: Period, planner: Planner) -> Replayed:
    started, settings = time.perf_counter(), workspace.settings
    with _snapshot.reading(workspace.snapshot) as warehouse:
        history = history_before(warehouse, period.first, settings)
        roster, days = read_roster(warehouse, settings), read_days(warehouse, period, settings)
        past = Past(
            read_days(warehouse, history, settings),
            service_times(warehouse.frame("known_service_times", **history._asdict()), settings),
            as_estimates(aggregate(warehouse, history, settings)),
            served_by=usual_served_by(warehouse, history),
            previous=None,  # a live plan may have seen the days that are to be replayed
        )
    roster = roster.resized(planner.couriers or len(roster.fleet))

    def replay(travel: model.Travel) -> list[Routed]:
        if planner.method == _ACTUAL:
            return [
                _as_driven(day, past.times, roster.as_on(roster.fleet, day.date), travel, settings)
                for day in days
            ]
        change = {"method": planner.method, "same_courier": planner.same_courier or 0.0}
        tried = settings.model_copy(update={"plan": settings.plan.model_copy(update=change)})
        fleet = roster.regulars([day.date for day in days])
        plan = make_plan(past, fleet, partial(roster.as_on, fleet), travel, tried)
        guides = {day.date: Guide(plan, past.times) for day in days}
        return route_days(days, guides, roster.on, travel, tried)

    routed, warnings = with_travel(workspace, roster, replay)
    if planner.method == _ACTUAL and any(map(_may_have_reloaded, routed)):
        warnings = [*warnings, _NO_RELOADS]
    tallies = [tally for day in routed for tally in day.tallies]
    costs = [tally.cost for tally in tallies if not math.isnan(tally.cost)]
    return Replayed(
        planner,
        model.measure([day.schedule for day in routed]),
        kilometres=sum(tally.kilometres for tally in tallies) / len(days),
        cost=sum(costs) / len(days) if costs else math.nan,
        seconds=time.perf_counter() - started,
        warnings=warnings,
    )


def _may_have_reloaded(day: Routed) -> bool:
    stops = np.array([len(route.visits) for route in day.schedule.routes])
    return day.fleet is not None and bool(((day.fleet.max_trips > 1) & (stops > 1)).any())


def _recorded(day: StoredDay) -> pl.DataFrame:
    return day.rows.with_row_index().drop_nulls(["served_by", "served_order"])


def _as_driven(
    day: StoredDay,
    times: model.ServiceTimes,
    fleet: model.Fleet,
    travel: model.Travel,
    settings: Settings,
) -> Routed:
    """A courier who is no longer in the fleet gets the first courier's depot and shift."""
    rows = _recorded(day).sort("served_order", "index")
    names = sorted({*fleet.couriers, *rows["served_by"]})
    like = np.array([fleet.couriers.index(name) if name in fleet.couriers else 0 for name in names])
    orders = [rows.filter(served_by=name)["index"].to_list() for name in names]
    driven = model.Day.build(day.estimated(times), fleet.take(like, names), travel)
    schedule = model.timetable(
        driven, orders, weights=weights_of(settings), on_time=settings.schedule.on_time
    )
    return Routed(schedule, driven.fleet, tallies=model.tally(driven, schedule, travel))


def store_backtest(
    workspace: Workspace, run_id: int, period: Period, results: Sequence[Replayed]
) -> Summary:
    summary, chart = Summary(), workspace.reports / f"backtest-{run_id}.png"
    with workspace.transaction() as warehouse:
        for result in results:
            totals = {"kilometres": result.kilometres, "cost": result.cost}
            figures: dict[str, Any] = {
                name: None if math.isnan(value) else value
                for name, value in (asdict(result.measures) | totals).items()
            }
            keys = {
                "run_id": run_id,
                "planner": result.planner.method,
                "same_courier_target": result.planner.same_courier,
                "couriers": result.planner.couriers,
                "start_date": period.first,
                "end_date": period.last,
                "seconds": result.seconds,
            }
            warehouse.append_row("backtests", keys | figures)
            summary.warnings += [f"{result.planner}: {text}" for text in result.warnings]
            figures["avoidable_minutes"] = result.measures.avoidable_minutes
            summary.add(Summary(table=[{"Planner": str(result.planner)} | figures_row(figures)]))
            if result.planner.method == _ACTUAL and result.measures.unserved:
                summary.warnings.append(
                    f"{result.measures.unserved:,} requests lack served_by or served_order, so the "
                    "actual routes leave them out and look cheaper than they were."
                )
        warehouse.execute("record_inputs", run_id=run_id, first=date.min, last=period.last)
        with written_aside(chart) as draft:
            draw_backtest({str(result.planner): result.measures for result in results}, draft)
    summary.lines.append(f"Backtest of {period}. It is in the view backtests, and drawn in {chart}")
    return summary
