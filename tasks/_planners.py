"""From the settings to the model's planners. Live plans and backtests both go through here."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp.tasks._feedback import report_progress
from rvrp.tasks._inputs import StoredDay, weights_of
from rvrp.tasks._settings import Settings
from rvrp.tasks._travel.osrm import Osrm
from rvrp.tasks._verify import verify, verify_master

Planned = model.SearchPlan | model.MasterPlan | None  # search, two-phase, independent


class Past(NamedTuple):
    days: Sequence[StoredDay]
    estimates: model.Estimates
    served_by: dict[str, str]
    previous: model.Habits | None


def make_plan(past: Past, fleet: model.Fleet, travel: model.Travel, settings: Settings) -> Planned:
    chosen, history = settings.plan, [day.requests for day in past.days]
    if chosen.method == "independent":
        return None
    if chosen.method == "search":
        search = model.SearchParams(
            same_courier=chosen.same_courier,
            cut=chosen.cut,
            effort=chosen.effort,
            weights=weights_of(settings),
            seed=settings.seed,
        )
        return model.plan_search(
            history,
            fleet,
            travel,
            search,
            previous=past.previous,
            served_by=past.served_by,
            threads=settings.threads,
            progress=report_progress,
        )
    params = model.TwoPhaseParams(
        cut=chosen.cut,
        buffer=chosen.buffer,
        uncertainty=model.UncertaintySet(chosen.uncertainty),
        recourse=model.Recourse(settings.schedule.recourse),
        weights=weights_of(settings),
    )
    master = model.plan_two_phase(
        history,
        past.estimates,
        fleet,
        travel,
        params,
        threads=settings.threads,
        progress=report_progress,
    )
    verify_master(master, past.estimates.worst_case(params.uncertainty), fleet, travel)
    return master


def route_days(
    days: Sequence[StoredDay],
    plans: dict[date, Planned],
    fleet: model.Fleet,
    travel: model.Travel,
    settings: Settings,
) -> list[model.Schedule]:
    def solve(stored: StoredDay) -> model.Schedule:
        day = model.Day.build(stored.requests, fleet, travel)
        schedule = route_day(day, stored.date, plans[stored.date], travel, settings)
        if isinstance(travel, Osrm) and schedule.unserved:
            off_road = np.flatnonzero(travel.is_off_road(stored.requests.places)).tolist()
            reasons = {**schedule.unserved, **dict.fromkeys(off_road, model.Reason.OFF_ROAD)}
            schedule = model.Schedule(schedule.routes, reasons)
        verify(day, schedule, f"the routes for {stored.date}")
        return schedule

    return model.map_days(solve, days, threads=settings.threads, progress=report_progress)


def route_day(
    day: model.Day, when: date, plan: Planned, travel: model.Travel, settings: Settings
) -> model.Schedule:
    weights, chosen = weights_of(settings), settings.schedule
    if plan is None:
        return model.independent_insertion(day, weights=weights)
    if isinstance(plan, model.MasterPlan):
        return model.apply_recourse(
            day, plan, recourse=model.Recourse(chosen.recourse), weights=weights
        )
    return model.search_day(
        day,
        plan,
        travel,
        weights=weights,
        effort=chosen.effort,
        seconds=chosen.seconds or None,
        seed=settings.seed * date.max.toordinal() + when.toordinal(),
    )
