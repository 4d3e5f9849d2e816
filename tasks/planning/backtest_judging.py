"""Judging replayed routes by what really happened: the loads and the service times."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp.tasks.planning.load_history import LoadHistory
from rvrp.tasks.planning.route_days import Routed
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp_model.estimation import ServiceTimes
from rvrp_model.problem import trips_of
from rvrp_model.routes import load_risks, tally, timetable


class Judged(NamedTuple):
    """`trips` has, for each whose real loads are known, its stated chance and its overload."""

    routed: Routed
    trips: list[tuple[float, float]]


def judged(
    stored: StoredDay,
    routed: Routed,
    times: ServiceTimes,
    loads: LoadHistory | None,
    travel: model.Travel,
    *,
    is_blind: bool,
) -> Judged:
    """Drive the routes with the day's real loads and, if they were made blind, its service
    times.
    """
    if routed.fleet is None or routed.requests is None:
        return Judged(routed, [])
    is_known, real = ~stored.rows["is_load_unknown"].to_numpy(), routed.risks
    stop_lists, limited = routed.schedule.stop_lists, np.flatnonzero(routed.fleet.is_limited)
    if loads or is_blind:
        requests = stored.estimated(times)
        if loads:
            requests, is_known = loads.as_served(stored, requests)
        if routed.clock_change:
            requests = routed.clock_change.of_requests(requests)
        day = model.Day.build(requests, routed.fleet, travel)
        real = load_risks(day, routed.schedule)
        if is_blind:
            departures = [route.start for route in routed.schedule.routes]
            driven = timetable(day, stop_lists, departures=departures)
            routed = replace(routed, schedule=driven, tallies=tally(day, driven, travel))
    trips = [
        (stated, happened)
        for k in limited.tolist()
        for trip, stated, happened in zip(
            trips_of(stop_lists[k]), routed.risks[k].chances, real[k].chances, strict=True
        )
        if is_known[trip].all()
    ]
    return Judged(routed, trips)


def overloads(days: Sequence[Judged]) -> dict[str, float]:
    """The share of trips that were overloaded, and the share that was stated. NaN with no trip."""
    trips = [trip for day in days for trip in day.trips] or [(math.nan, math.nan)]
    stated, real = np.mean(trips, axis=0).tolist()
    return {"overloaded_share": real, "stated_overload_share": stated}
