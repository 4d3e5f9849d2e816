"""How the ranges that would have been promised for past routes held."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rvrp_model.estimation.outcomes import forecast, sampled_times
from rvrp_model.estimation.service import ServiceTimes
from rvrp_model.estimation.start_errors import start_errors
from rvrp_model.estimation.traffic import TrafficEstimate
from rvrp_model.problem import Day, Fleet, Floats, Requests, StartErrors, Traffic, Travel, altered
from rvrp_model.routes import Schedule, timetable

_SAMPLES = 300
_CLOCK = 0.5  # minutes; real starts are mostly known to the minute


@dataclass(frozen=True, eq=False)
class PastRoute:
    """A route of a fleet of one, and when service really began at each request, or NaN.

    It runs through the requests in turn, with the reloads of `order`. Without a `departure` it is
    timed from its first known start.
    """

    requests: Requests
    courier: Fleet
    order: Sequence[int]
    starts: Floats
    departure: float = math.nan

    def replayed(self, traffic: Traffic, travel: Travel) -> tuple[Day, Schedule, Floats]:
        """The route as it would be planned, and the real starts by which to judge it."""
        day = Day.build(self.requests, self.courier.with_traffic(traffic), travel)
        order, departure, real = self.order, self.departure, self.starts.copy()
        if math.isnan(departure):
            first = int(np.isfinite(real).argmax())
            order, departure, real[first] = order[order.index(first) :], real[first], np.nan
            day.minutes[day.depot(0), first] = 0.0
            opens = np.where(np.arange(len(real)) == first, 0.0, day.requests.earliest)
            day = altered(day, requests=altered(day.requests, earliest=opens, ready_at=0 * opens))
        schedule = timetable(day, [order], departures=[departure])
        return day, schedule, real if math.isfinite(schedule.routes[0].finish) else real * np.nan


class Held(NamedTuple):
    share: float
    width: float  # the mean, in minutes


def are_enough(days: Sequence[Sequence[PastRoute]]) -> bool:
    counts = [
        sum(np.isfinite(route.starts).sum() - math.isnan(route.departure) for route in routes)
        for routes in days
    ]
    has_days = np.count_nonzero(counts) >= TrafficEstimate.LEAST_DAYS
    return bool(has_days and sum(counts) >= TrafficEstimate.LEAST_LEGS)


def learn_errors(
    days: Sequence[Sequence[PastRoute]], traffic: Traffic, times: ServiceTimes, travel: Travel
) -> StartErrors | None:
    """The errors of the starts that this traffic gives, if there are enough to tell."""
    parts = [np.zeros((4, 0))]
    for route in (route for routes in days for route in routes) if are_enough(days) else ():
        day, schedule, real = route.replayed(traffic, travel)
        visits = schedule.routes[0].visits
        if np.isfinite(real := real[[visit.request for visit in visits]]).any():
            starts = next(sampled_times(day, schedule, times, _SAMPLES, len(parts)))[:, :-1]
            ends = np.quantile(starts, [0.025, 0.975], axis=0) - real
            own = np.vstack([real - [visit.start for visit in visits], starts.std(axis=0), ends])
            parts.append(own[:, np.isfinite(real)])
    errors, deviations, lowest, highest = np.hstack(parts)
    if len(errors) < TrafficEstimate.LEAST_LEGS:
        return None
    held = float(np.mean((lowest <= _CLOCK) & (highest >= -_CLOCK)))
    return start_errors(errors, deviations, sum(map(bool, days)), held)


def ranges_held(
    routes: Sequence[PastRoute],
    traffic: Traffic,
    times: ServiceTimes,
    travel: Travel,
    confidence: float,
) -> Held:
    """The share of real starts within their ranges. Both figures are NaN where there are none."""
    parts = [np.zeros((3, 0))]
    for seed, route in enumerate(routes):
        day, schedule, real = route.replayed(traffic, travel)
        if np.isfinite(real).any():
            found = forecast(day, schedule, times, confidence=confidence, seed=seed)
            parts.append(
                np.stack([found.start_from, real, found.start_until])[:, np.isfinite(real)]
            )
    first, real, last = np.hstack(parts)
    if not len(real):
        return Held(math.nan, math.nan)
    is_within = (first - _CLOCK <= real) & (real <= last + _CLOCK)
    return Held(float(is_within.mean()), float((last - first).mean()))
