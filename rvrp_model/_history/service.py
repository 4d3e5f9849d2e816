"""Service times that are not known in advance, and what they may do to a day's routes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rvrp_model._engine import drive_samples, pack_problem
from rvrp_model._problem import EQUAL_WEIGHTS, RELOAD, TOLERANCE, Day, Floats, Requests
from rvrp_model._routes import Schedule

_FLEET_WEIGHT = (1.0, 100.0)  # the least and the most visits that the fleet's times count for


class ServiceTimes:
    """A customer's next service time is like one of its own past ones, or like one of the fleet's.

    The fleet's count for as many visits as the variance within customers is over that between them.
    """

    def __init__(self, observed: Mapping[str, Sequence[float]]) -> None:
        self._own = {
            name: np.sort(observed[name]) for name in sorted(observed) if len(observed[name])
        }
        self._fleet: Floats = np.concatenate([[], *self._own.values()])
        if not len(self._fleet) or not (np.isfinite(self._fleet) & (self._fleet >= 0)).all():
            raise ValueError("service times need at least one value, each finite and zero or more")
        self._fleet_moments = np.array([self._fleet.mean(), (self._fleet**2).mean()])
        self._fleet_weight = _fleet_weight(list(self._own.values()), self._fleet)

    def estimate(self, requests: Requests, is_unknown: ArrayLike = True) -> Requests:
        """The same requests, with a mean and a deviation for each unknown service time."""
        service, deviation = requests.service.copy(), np.zeros(len(requests))
        for row in np.flatnonzero(np.broadcast_to(is_unknown, len(requests))):
            own = self._own.get(requests.customers[row], self._fleet[:0])
            sums = np.array([own.sum(), (own**2).sum()]) + self._fleet_weight * self._fleet_moments
            service[row], squares = sums / (len(own) + self._fleet_weight)
            deviation[row] = np.sqrt(max(round(squares - service[row] ** 2, 9), 0.0))
        return requests.with_service(service, deviation)

    def _sample(self, customer: str, count: int, random: np.random.Generator) -> Floats:
        own, drawn = self._own.get(customer, self._fleet[:0]), random.choice(self._fleet, count)
        is_own = random.random(count) * (len(own) + self._fleet_weight) < len(own)
        drawn[is_own] = random.choice(own, is_own.sum())
        return drawn


def _fleet_weight(customers: list[Floats], fleet: Floats) -> float:
    """By a one-way analysis of variance."""
    sizes = np.array([len(own) for own in customers])
    if not 1 < len(sizes) < len(fleet):
        return _FLEET_WEIGHT[0]
    inside = sum(len(own) * own.var() for own in customers)
    within = inside / (len(fleet) - len(sizes))
    across = len(fleet) * fleet.var() - inside - (len(sizes) - 1) * within
    between = across / (len(fleet) - (sizes**2).sum() / len(fleet))
    return float(np.clip(within / between, *_FLEET_WEIGHT)) if between > 0 else _FLEET_WEIGHT[1]


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast:
    """By request, NaN for the unserved; `overtime` is by courier."""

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
    """Drive the routes on sampled days, drawing each service time that has a deviation.

    Service starts between `start_from` and `start_until` on a share `confidence` of those days.
    """
    requests, random = day.requests, np.random.default_rng(seed)
    on_time, first, last = np.full((3, len(requests)), np.nan)
    overtime, ends = np.zeros(len(day.fleet)), [(1 - confidence) / 2, (1 + confidence) / 2]
    problem = pack_problem(day, EQUAL_WEIGHTS)
    for courier, (route, order) in enumerate(zip(schedule.routes, schedule.orders, strict=True)):
        rows, visits = (
            [v.request for v in route.visits],
            np.flatnonzero(np.not_equal(order, RELOAD)),
        )
        unknown = np.flatnonzero(requests.service_deviation[rows])
        shape = samples if len(unknown) else 1, len(order)
        services = np.full(shape, day.fleet.reload_minutes[courier])
        services[:, visits] = requests.service[rows]
        for index in unknown:
            customer = route.visits[index].customer
            services[:, visits[index]] = times._sample(customer, samples, random)
        driven = drive_samples(problem, courier, order, route.start, services)
        starts, back = driven[:, visits], driven[:, -1]
        on_time[rows] = (starts <= requests.latest[rows] + TOLERANCE).mean(axis=0)
        first[rows], last[rows] = np.quantile(starts, ends, axis=0)
        overtime[courier] = np.mean(back > day.fleet.shift_end[courier] + TOLERANCE)
    return Forecast(on_time=on_time, start_from=first, start_until=last, overtime=overtime)
