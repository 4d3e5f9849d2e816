"""What unknown service times and uncertain driving may do to a day's routes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rvrp_model.estimation.service import ServiceTimes
from rvrp_model.estimation.start_errors import corrected
from rvrp_model.problem import DEFAULT_WEIGHTS, RELOAD, TOLERANCE, Day, Floats, sample_legs
from rvrp_model.routes import Schedule
from rvrp_model.search import drive_samples, pack_problem


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast:
    """Ranges and chances by request, NaN for the unserved, and `overtime` by courier."""

    on_time: Floats  # the chance that service starts by the request's latest
    start_from: Floats
    start_until: Floats
    overtime: Floats  # the chance of a return after the shift's end


def forecast(
    day: Day,
    schedule: Schedule,
    times: ServiceTimes,
    *,
    confidence: float = 0.95,
    samples: int = 2000,
    seed: int = 0,
) -> Forecast:
    """Drive the routes on sampled days, drawing each service time that has a deviation, and
    each leg if the fleet's traffic has a spread.

    Service starts between `start_from` and `start_until` on a share `confidence` of those days.
    Where the traffic has the errors of earlier forecasts, the days are corrected by those.
    """
    requests, errors = day.requests, day.fleet.traffic.errors
    on_time, first, last = np.full((3, len(requests)), np.nan)
    overtime, ends = np.zeros(len(day.fleet)), [(1 - confidence) / 2, (1 + confidence) / 2]
    for courier, driven in enumerate(sampled_times(day, schedule, times, samples, seed)):
        route = schedule.routes[courier]
        rows, planned = [v.request for v in route.visits], [v.start for v in route.visits]
        if errors and rows:
            soonest = np.maximum([*requests.earliest[rows], 0.0], route.start)
            driven = np.maximum(
                corrected(driven, np.array([*planned, route.finish]), errors), soonest
            )
        starts, back = driven[:, :-1], driven[:, -1]
        on_time[rows] = (starts <= requests.latest[rows] + TOLERANCE).mean(axis=0)
        lowest, highest = np.quantile(starts, ends, axis=0)
        first[rows], last[rows] = np.minimum(lowest, planned), np.maximum(highest, planned)
        overtime[courier] = np.mean(back > day.fleet.shift_end[courier] + TOLERANCE)
    return Forecast(on_time=on_time, start_from=first, start_until=last, overtime=overtime)


def sampled_times(
    day: Day, schedule: Schedule, times: ServiceTimes, samples: int, seed: int
) -> Iterator[Floats]:
    """For each route, a row for each sampled day with its visits' starts and then its return."""
    requests, random = day.requests, np.random.default_rng(seed)
    problem, traffic = pack_problem(day, DEFAULT_WEIGHTS), day.fleet.traffic
    for courier, (route, order) in enumerate(
        zip(schedule.routes, schedule.stop_lists, strict=True)
    ):
        rows = [visit.request for visit in route.visits]
        visits = np.flatnonzero(np.not_equal(order, RELOAD))
        unknown = np.flatnonzero(requests.service_deviation[rows])
        shape = samples if rows and (len(unknown) or traffic.spread) else 1, len(order)
        services = np.full(shape, day.fleet.reload_minutes[courier])
        services[:, visits] = requests.service[rows]
        for index in unknown:
            services[:, visits[index]] = times.sample(route.visits[index].customer, samples, random)
        legs = len(services), len(order) + 1
        factors = sample_legs(traffic, *legs, random) if traffic.spread else np.ones(legs)
        held = np.zeros(len(order))  # a pick-up is not made before its planned time
        held[visits] = [visit.start if visit.is_put_off else 0.0 for visit in route.visits]
        driven = drive_samples(problem, courier, order, route.start, held, services, factors)
        yield driven[:, [*visits, -1]]
