"""The backtest's steps: plan on the days before a date, and replay the days after it."""

import math
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

import rvrp_model as model
from rvrp.sql import snapshot
from rvrp.tasks.planning.backtest_actual import as_served
from rvrp.tasks.planning.backtest_chart import draw_backtest
from rvrp.tasks.planning.backtest_judging import Judged, judged, overloads
from rvrp.tasks.planning.backtest_planners import ACTUAL, HINDSIGHT, RESEQUENCED, Planner
from rvrp.tasks.planning.estimate import aggregate, as_estimates, history_before
from rvrp.tasks.planning.last_visits import read_recent
from rvrp.tasks.planning.load_history import read_load_history
from rvrp.tasks.planning.logbooks import read_results
from rvrp.tasks.planning.plan_trials import daily_cost
from rvrp.tasks.planning.planners import Past, make_plan
from rvrp.tasks.planning.present_rounds import fleet_for, read_record, rounds_of
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.route_days import (
    Routed,
    night_by_night,
    route_together,
)
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import (
    Period,
    read_days,
    service_times,
)
from rvrp.tasks.planning.traffic import learn_traffic, on_learning, traffic_of
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.workspace import Summary, Workspace, figures_row, written_aside
from rvrp_model.estimation import Held, ranges_held
from rvrp_model.routes import Measures

_NEEDS = {ACTUAL: "served_by or served_order", RESEQUENCED: "served_by"}
_NO_RELOADS = (
    "served_order does not say when a courier reloaded, so each route is timed as one trip, which "
    "leaves once all its goods are ready. It may look cheaper, or later, than it was."
)


@dataclass(frozen=True)
class Replayed:
    planner: Planner
    measures: Measures
    figures: dict[str, float]  # further columns of the view; NaN where there is no such figure
    warnings: list[str]


def replay_planner(workspace: Workspace, period: Period, planner: Planner) -> Replayed:
    started, settings = time.perf_counter(), workspace.settings
    is_actual, is_blind = planner.method == ACTUAL, planner.is_blind
    with snapshot.reading(workspace.snapshot) as warehouse:
        history = history_before(warehouse, period.first, settings)
        roster, days = read_roster(warehouse, settings), read_days(warehouse, period, settings)
        span = Period(history.first, period.last)
        past = Past(
            read_days(warehouse, history, settings),
            service_times(
                warehouse.frame("planning/known_service_times.sql", **history._asdict()), settings
            ),
            as_estimates(aggregate(warehouse, history, settings)),
            rounds=None,
            previous=None,  # a live plan may have seen the days that are to be replayed
            loads=read_load_history(
                warehouse, span, settings, since=period.first, is_blind=is_blind
            ),
        )
        recent, record = read_recent(warehouse, period), read_record(warehouse, history)
        earlier, later = (
            read_results(warehouse, own if is_needed else (), past.times, roster, settings)
            for own, is_needed in ((past.days, settings.travel.learn), (days, is_actual))
        )
    roster, seen = roster.resized(planner.couriers or len(roster.fleet)), days
    roster, coming = roster.without(planner.without), [day.date for day in days]
    past = past._replace(rounds=rounds_of(record, roster, [day.date for day in past.days], coming))
    if is_blind:
        seen = [day.without_loads().without_service_times() for day in days]
        past = past._replace(days=[day.without_loads() for day in past.days])

    def learn_and_replay(travel: model.Travel) -> tuple[list[Judged], Held, list[str]]:
        learnt = learn_traffic(earlier, travel, settings)
        traffic, routes = traffic_of(learnt, travel, settings), [*chain(*later.driven)]
        held = ranges_held(routes, traffic, past.times, travel, settings.schedule.on_time)
        routed = replay(past._replace(learnt=learnt), travel)
        found = [
            judged(day, own, past.times, past.loads, travel, is_blind=is_blind)
            for day, own in zip(days, routed, strict=True)
        ]
        return found, held, on_learning(learnt, settings).warnings

    def replay(past: Past, travel: model.Travel) -> list[Routed]:
        if planner.method in (ACTUAL, RESEQUENCED):
            traffic = traffic_of(past.learnt, travel, settings)
            crews = [roster.as_on(roster.fleet, day.date).with_traffic(traffic) for day in days]
            return [
                as_served(day, past.times, crew, travel, settings, resequence=not is_actual)
                for day, crew in zip(days, crews, strict=True)
            ]
        tried, fleet = planner.settings(settings), fleet_for(roster, coming, past.rounds)

        def inputs_from(known: Past) -> RoutingInputs:
            plan = make_plan(known, fleet, partial(roster.as_on, fleet), travel, tried)
            return RoutingInputs(
                plan, past.times, recent=recent, learnt=past.learnt, loads=past.loads
            )

        routed = night_by_night(seen, inputs_from(past), roster.on, travel, tried)
        if planner.method != HINDSIGHT:
            return routed
        knowing = inputs_from(past._replace(days=seen))
        return route_together(seen, knowing, roster.on, travel, tried, routed)

    (found, held, unlearnt), warnings = with_travel(workspace, roster, learn_and_replay)
    routed, warnings = [day.routed for day in found], [*warnings, *unlearnt]
    if is_actual and any(map(_may_have_reloaded, routed)):
        found, warnings = [], [*warnings, _NO_RELOADS]
    tallies = [tally for day in routed for tally in day.tallies]
    figures = overloads(found) | {
        "kilometres": sum(tally.kilometres for tally in tallies) / len(days),
        "cost": daily_cost(routed),
        "in_range_share": held.share,
        "range_minutes": held.width,
        "seconds": time.perf_counter() - started,
    }
    if planner.method in (ACTUAL, RESEQUENCED):
        figures["stated_overload_share"] = math.nan
    measures = model.measure([day.schedule for day in routed], recent.couriers)
    return Replayed(planner, measures, figures, warnings)


def _may_have_reloaded(day: Routed) -> bool:
    stops = np.array([len(route.visits) for route in day.schedule.routes])
    return day.fleet is not None and bool(((day.fleet.max_trips > 1) & (stops > 1)).any())


def store_backtest(
    workspace: Workspace, run_id: int, period: Period, results: Sequence[Replayed]
) -> Summary:
    summary, chart = Summary(), workspace.reports / f"backtest-{run_id}.png"
    shares = {str(result.planner): result.figures["overloaded_share"] for result in results}
    is_protected = any(result.planner.protection for result in results)
    has_overloads = is_protected or any(share > 0 for share in shares.values())
    with workspace.transaction() as warehouse:
        for result in results:
            figures: dict[str, Any] = {
                name: None if math.isnan(value) else value
                for name, value in (asdict(result.measures) | result.figures).items()
            }
            keys = {
                "run_id": run_id,
                "planner": result.planner.method,
                "same_courier_target": result.planner.same_courier,
                "arrival_shift_target": result.planner.arrival_shift,
                "couriers": result.planner.couriers,
                "start_date": period.first,
                "end_date": period.last,
                "without_couriers": list(result.planner.without) or None,
                "is_blind": result.planner.is_blind,
                "load_protection": result.planner.protection,
            }
            warehouse.append_row("backtests", keys | figures)
            summary.warnings += [f"{result.planner}: {text}" for text in result.warnings]
            figures["avoidable_minutes"] = result.measures.avoidable_minutes
            row = {"Planner": str(result.planner)} | figures_row(figures)
            if has_overloads:
                share = figures["overloaded_share"]
                row["Overloaded"] = "-" if share is None else f"{share:.1%}"
            summary.add(Summary(table=[row]))
            if figures["in_range_share"] is not None:
                summary.lines.append(
                    f"Of the real starts, {figures['in_range_share']:.1%} lay in the ranges for "
                    f"the couriers' own order. Their mean width is {figures['range_minutes']:,.0f} "
                    "minutes."
                )
            if (lacking := _NEEDS.get(result.planner.method)) and result.measures.unserved:
                summary.warnings.append(
                    f"{result.measures.unserved:,} requests lack {lacking}, so the "
                    f"{result.planner} routes leave them out and look cheaper than they were."
                )
        if {result.planner.method for result in results} & _NEEDS.keys() == {RESEQUENCED}:
            summary.lines.append(
                "For the firm's routes as they were driven, load served_order too."
            )
        warehouse.execute(
            "ingestion/record_inputs.sql", run_id=run_id, first=date.min, last=period.last
        )
        with written_aside(chart) as draft:
            measures = {str(result.planner): result.measures for result in results}
            draw_backtest(measures, shares if is_protected else {}, draft)
    summary.lines.append(f"Backtest of {period}. It is in the view backtests, and drawn in {chart}")
    return summary
