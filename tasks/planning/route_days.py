"""From a plan and a day's requests to checked routes, for live days and backtests alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

import rvrp_model as model
from rvrp.geo.travel.osrm import Osrm
from rvrp.tasks.planning.clock_change import ClockChange, clock_change
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.solve_day import Solved, solve_day
from rvrp.tasks.planning.stored_days import StoredDay, weights_of
from rvrp.tasks.planning.traffic import traffic_of
from rvrp.tasks.planning.verify import verify
from rvrp.tasks.workspace import Settings, report_progress
from rvrp_model.estimation import Forecast, forecast
from rvrp_model.master import in_hindsight
from rvrp_model.routes import LoadRisk, Tally, late_causes, load_risks, shortages, tally
from rvrp_model.support import map_days


@dataclass(frozen=True, eq=False)
class Routed:
    """A day's checked routes. On a day when nobody works there is no fleet and no forecast."""

    schedule: model.Schedule
    fleet: model.Fleet | None = None
    forecast: Forecast | None = None
    clock_change: ClockChange | None = None
    shortages: Mapping[int, str] = field(default_factory=dict)
    tallies: Sequence[Tally] = ()
    lapses: Mapping[int, str] = field(default_factory=dict)
    late_causes: Mapping[int, str] = field(default_factory=dict)
    requests: model.Requests | None = None  # with the estimates that they were routed by
    risks: Sequence[LoadRisk] = ()
    remarks: Sequence[str] = ()

    def estimated_rows(self) -> set[int]:
        """The requests whose loads are estimates."""
        errors = self.requests.load_errors if self.requests else None
        return set(np.flatnonzero(errors.is_estimated).tolist()) if errors else set()


def route_days(
    days: Sequence[StoredDay],
    inputs_by_day: Mapping[date, RoutingInputs],
    fleet_on: Callable[[date], model.Fleet | None],
    travel: model.Travel,
    settings: Settings,
    *,
    with_forecast: bool = False,
) -> list[Routed]:
    """Route days on threads, each without knowledge of the others."""

    def solve(stored: StoredDay) -> Routed:
        fleet, inputs = fleet_on(stored.date), inputs_by_day[stored.date]
        return route_day(stored, inputs, fleet, travel, settings, with_forecast=with_forecast)

    return map_days(solve, days, threads=settings.threads, progress=report_progress)


def in_turn(days: Sequence[StoredDay]) -> Iterator[StoredDay]:
    """Yield the days one by one, and show the progress."""
    for done, day in enumerate(days):
        report_progress("Days", done, len(days))
        yield day
    report_progress("Days", len(days), len(days))


def night_by_night(
    days: Sequence[StoredDay],
    inputs: RoutingInputs,
    fleet_on: Callable[[date], model.Fleet | None],
    travel: model.Travel,
    settings: Settings,
) -> list[Routed]:
    """Route days as the nights would, each knowing the routes of those before it."""
    if inputs.aim is None:
        return route_days(days, {day.date: inputs for day in days}, fleet_on, travel, settings)
    routed, recent = [], inputs.recent
    for day in in_turn(days):
        knowing = inputs._replace(recent=recent)
        routed.append(route_day(day, knowing, fleet_on(day.date), travel, settings))
        recent = recent.after(routed[-1].schedule)
    return routed


def route_day(
    stored: StoredDay,
    inputs: RoutingInputs,
    fleet: model.Fleet | None,
    travel: model.Travel,
    settings: Settings,
    *,
    with_forecast: bool = False,
) -> Routed:
    if fleet is None:
        everyone = range(len(stored.requests))
        return Routed(model.Schedule((), dict.fromkeys(everyone, model.Reason.NO_COURIER)))
    day, change = build_day(stored, inputs, fleet, travel, settings)
    solved = solve_day(day, inputs, travel, settings, seed_of(stored, settings))
    if with_forecast:
        return finished(stored, solved, change, inputs, travel, settings)
    return _checked(stored, solved.day, solved.schedule, change, travel)


def build_day(
    stored: StoredDay,
    inputs: RoutingInputs,
    fleet: model.Fleet,
    travel: model.Travel,
    settings: Settings,
) -> tuple[model.Day, ClockChange | None]:
    requests, fleet, change = _in_real_minutes(stored, inputs, fleet, travel, settings)
    return model.Day.build(requests, fleet, travel), change


def seed_of(stored: StoredDay, settings: Settings) -> int:
    return settings.seed * date.max.toordinal() + stored.date.toordinal()


def finished(
    stored: StoredDay,
    solved: Solved,
    change: ClockChange | None,
    inputs: RoutingInputs,
    travel: model.Travel,
    settings: Settings,
    moved_to: str = "",
) -> Routed:
    """Check a day's routes, and add the figures that are stored with them.

    `moved_to` is the courier of a move that is not yet among the inputs.
    """
    served = {(r.courier, visit.request) for r in solved.schedule.routes for visit in r.visits}
    by_hand = {moved_to, *(h.courier for h in inputs.holds if (h.courier, h.request) in served)}
    day, confidence, seed = solved.day, settings.schedule.on_time, seed_of(stored, settings)
    routed = _checked(stored, day, solved.schedule, change, travel)
    return replace(
        routed,
        forecast=forecast(day, routed.schedule, inputs.times, confidence=confidence, seed=seed),
        shortages=shortages(day, routed.schedule),
        lapses=solved.lapses,
        remarks=solved.remarks,
        late_causes=late_causes(day, routed.schedule, weights_of(settings), by_hand),
    )


def route_together(
    days: Sequence[StoredDay],
    inputs: RoutingInputs,
    fleet_on: Callable[[date], model.Fleet | None],
    travel: model.Travel,
    settings: Settings,
    rival: list[Routed],
) -> list[Routed]:
    """Route days in hindsight, each knowing those after it. `rival` has their ordinary routes."""
    if not (isinstance(inputs.plan, model.SearchPlan) and inputs.aim):
        return rival
    worked = {
        day: _in_real_minutes(day, inputs, fleet, travel, settings)
        for day in days
        if (fleet := fleet_on(day.date))
    }
    schedules = in_hindsight(
        [requests for requests, _, _ in worked.values()],
        [fleet for _, fleet, _ in worked.values()],
        inputs.plan,
        travel,
        rival=[routes.schedule for routes in rival if routes.fleet],
        recent=inputs.recent,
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
    stored: StoredDay,
    inputs: RoutingInputs,
    fleet: model.Fleet,
    travel: model.Travel,
    settings: Settings,
) -> tuple[model.Requests, model.Fleet, ClockChange | None]:
    requests = stored.estimated(inputs.times)
    if inputs.loads:
        requests = inputs.loads.estimated(stored, requests, settings)
    fleet = fleet.with_traffic(traffic_of(inputs.learnt, travel, settings))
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
    tallies, risks = tally(day, schedule, travel), load_risks(day, schedule)
    return Routed(
        schedule, day.fleet, None, change, tallies=tallies, requests=day.requests, risks=risks
    )
