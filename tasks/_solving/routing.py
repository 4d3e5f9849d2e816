"""From a plan and a day's requests to checked routes, for live days and backtests alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp.tasks._inputs import Osrm, StoredDay, weights_of
from rvrp.tasks._solving.clock import ClockChange, clock_change
from rvrp.tasks._solving.planners import Planned
from rvrp.tasks._solving.traffic import Learnt, traffic_of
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
    recent: model.Recent | None = None
    learnt: Learnt | None = None

    @property
    def aim(self) -> model.Aim | None:
        """With one, a day depends on the days before it."""
        return self.plan.aim if isinstance(self.plan, model.SearchPlan) else None

    @property
    def pressure(self) -> model.Pressure | None:
        return self.aim.pressure(self.recent.days) if self.aim and self.recent else None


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
    """Side by side, so none knows of another."""

    def solve(stored: StoredDay) -> Routed:
        fleet, guide = fleet_on(stored.date), guides[stored.date]
        return route_day(stored, guide, fleet, travel, settings, with_forecast=with_forecast)

    return model.map_days(solve, days, threads=settings.threads, progress=report_progress)


def in_turn(days: Sequence[StoredDay]) -> Iterator[StoredDay]:
    """The days, with their progress shown."""
    for done, day in enumerate(days):
        report_progress("Days", done, len(days))
        yield day
    report_progress("Days", len(days), len(days))


def route_day(
    stored: StoredDay,
    guide: Guide,
    fleet: model.Fleet | None,
    travel: model.Travel,
    settings: Settings,
    *,
    with_forecast: bool = False,
) -> Routed:
    if fleet is None:
        everyone = range(len(stored.requests))
        return Routed(model.Schedule((), dict.fromkeys(everyone, model.Reason.NO_COURIER)))
    requests, fleet, change = _in_real_minutes(stored, guide, fleet, travel, settings)
    day = model.Day.build(requests, fleet, travel)
    seed = settings.seed * date.max.toordinal() + stored.date.toordinal()
    schedule = _route_day(day, guide, travel, settings, seed)
    routed = _checked(stored, day, schedule, change, travel)
    if not with_forecast:
        return routed
    schedule, confidence = routed.schedule, settings.schedule.on_time
    forecast = model.forecast(day, schedule, guide.times, confidence=confidence, seed=seed)
    return replace(routed, forecast=forecast, shortages=model.shortages(day, schedule))


def route_together(
    days: Sequence[StoredDay],
    guide: Guide,
    fleet_on: Callable[[date], model.Fleet | None],
    travel: model.Travel,
    settings: Settings,
    rival: list[Routed],
) -> list[Routed]:
    """In hindsight: each day knows the days after it too. `rival` is what they got without that."""
    if not (isinstance(guide.plan, model.SearchPlan) and guide.aim):
        return rival
    worked = {
        day: _in_real_minutes(day, guide, fleet, travel, settings)
        for day in days
        if (fleet := fleet_on(day.date))
    }
    schedules = model.in_hindsight(
        [requests for requests, _, _ in worked.values()],
        [fleet for _, fleet, _ in worked.values()],
        guide.plan,
        travel,
        rival=[routes.schedule for routes in rival if routes.fleet],
        weights=weights_of(settings),
        on_time=settings.schedule.on_time,
        effort=settings.schedule.effort,
        seed=settings.seed,
        progress=report_progress,
    )
    routed = {
        day: _checked(day, model.Day.build(requests, fleet, travel), schedule, change, travel)
        for (day, (requests, fleet, change)), schedule in zip(
            worked.items(), schedules, strict=True
        )
    }
    return [routed.get(day, idle) for day, idle in zip(days, rival, strict=True)]


def _in_real_minutes(
    stored: StoredDay, guide: Guide, fleet: model.Fleet, travel: model.Travel, settings: Settings
) -> tuple[model.Requests, model.Fleet, ClockChange | None]:
    requests = stored.estimated(guide.times)
    fleet = fleet.with_traffic(traffic_of(guide.learnt, travel, settings))
    if change := clock_change(stored.date, fleet, settings.chosen_zone):
        return change.of_requests(requests), change.of_fleet(fleet), change
    return requests, fleet, None


def _checked(
    stored: StoredDay,
    day: model.Day,
    schedule: model.Schedule,
    change: ClockChange | None,
    travel: model.Travel,
) -> Routed:
    if isinstance(travel, Osrm) and schedule.unserved:
        off_road = np.flatnonzero(travel.is_off_road(stored.requests.places)).tolist()
        reasons = {**schedule.unserved, **dict.fromkeys(off_road, model.Reason.OFF_ROAD)}
        schedule = model.Schedule(schedule.routes, reasons)
    verify(day, schedule, f"the routes for {stored.date}")
    return Routed(schedule, day.fleet, None, change, tallies=model.tally(day, schedule, travel))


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
            aim=guide.aim,
            recent=guide.recent,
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
        recent=guide.recent,
        weights=weights,
        on_time=chosen.on_time,
        effort=chosen.effort,
        seconds=chosen.seconds or None,
        seed=seed,
    )
