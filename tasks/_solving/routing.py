"""From a plan and a day's requests to checked routes, for live days and backtests alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp.tasks._inputs import Osrm, StoredDay, weights_of
from rvrp.tasks._solving.clock import ClockChange, clock_change
from rvrp.tasks._solving.planners import Planned
from rvrp.tasks._solving.verify import verify
from rvrp.tasks._workspace import Settings, report_progress


class Guide(NamedTuple):
    """What a day is routed by. `published` are routes to keep, by row of the day, and
    `departures` the times at which their couriers were told to leave. `is_unplanned` says that
    there is no plan yet, rather than one of the independent method."""

    plan: Planned
    times: model.ServiceTimes
    published: Mapping[str, Sequence[int]] | None = None
    departures: Mapping[str, float] | None = None
    is_unplanned: bool = False


@dataclass(frozen=True, eq=False)
class Routed:
    """On a day when nobody works there is no fleet and no forecast."""

    schedule: model.Schedule
    fleet: model.Fleet | None = None
    forecast: model.Forecast | None = None
    clock_change: ClockChange | None = None
    shortages: Mapping[int, str] = field(default_factory=dict)
    tallies: Sequence[model.Tally] = ()


def route_days(
    days: Sequence[StoredDay],
    guides: Mapping[date, Guide],
    fleet_on: Callable[[date], model.Fleet | None],
    travel: model.Travel,
    settings: Settings,
    *,
    with_forecast: bool = False,
) -> list[Routed]:
    def solve(stored: StoredDay) -> Routed:
        fleet, guide = fleet_on(stored.date), guides[stored.date]
        if fleet is None:
            everyone = range(len(stored.requests))
            return Routed(model.Schedule((), dict.fromkeys(everyone, model.Reason.NO_COURIER)))
        requests = stored.estimated(guide.times)
        if change := clock_change(stored.date, fleet, settings.chosen_zone):
            requests, fleet = change.of_requests(requests), change.of_fleet(fleet)
        day = model.Day.build(requests, fleet, travel)
        seed = settings.seed * date.max.toordinal() + stored.date.toordinal()
        schedule = _route_day(day, guide, travel, settings, seed)
        if isinstance(travel, Osrm) and schedule.unserved:
            off_road = np.flatnonzero(travel.is_off_road(stored.requests.places)).tolist()
            reasons = {**schedule.unserved, **dict.fromkeys(off_road, model.Reason.OFF_ROAD)}
            schedule = model.Schedule(schedule.routes, reasons)
        verify(day, schedule, f"the routes for {stored.date}")
        tallies = model.tally(day, schedule, travel)
        if not with_forecast:
            return Routed(schedule, fleet, None, change, tallies=tallies)
        confidence = settings.schedule.on_time
        forecast = model.forecast(day, schedule, guide.times, confidence=confidence, seed=seed)
        return Routed(schedule, fleet, forecast, change, model.shortages(day, schedule), tallies)

    return model.map_days(solve, days, threads=settings.threads, progress=report_progress)


def _route_day(
    day: model.Day, guide: Guide, travel: model.Travel, settings: Settings, seed: int
) -> model.Schedule:
    weights, chosen, plan = weights_of(settings), settings.schedule, guide.plan
    if plan is not None:
        plan = model.cover_absences(plan, day.fleet)
    if guide.published is not None:
        habits = plan.habits if isinstance(plan, model.SearchPlan) else None
        return model.amend(
            day,
            guide.published,
            travel,
            departures=guide.departures,
            habits=habits,
            weights=weights,
            on_time=chosen.on_time,
            seed=seed,
        )
    if plan is None and (not guide.is_unplanned or settings.plan.method == "independent"):
        return model.independent_insertion(day, weights=weights, on_time=chosen.on_time)
    if isinstance(plan, model.MasterPlan):
        recourse = model.Recourse(chosen.recourse)
        return model.apply_recourse(
            day, plan, recourse=recourse, weights=weights, on_time=chosen.on_time
        )
    return model.search_day(
        day,
        plan,
        travel,
        weights=weights,
        on_time=chosen.on_time,
        effort=chosen.effort,
        seconds=chosen.seconds or None,
        seed=seed,
    )
