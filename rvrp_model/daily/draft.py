"""A day's routes while they are being changed."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rvrp_model.daily.departures import held_departures
from rvrp_model.daily.promises import price_of_broken
from rvrp_model.daily.underway import Underway
from rvrp_model.problem import (
    RELOAD,
    TOLERANCE,
    Day,
    StopList,
    Weights,
    altered,
    trips_of,
)
from rvrp_model.routes import (
    HARD_RULES,
    Breach,
    Route,
    Schedule,
    route_breaches,
    timed_route,
    timetable,
)
from rvrp_model.search import (
    Problem,
    blank_solution,
    drive,
    pack_problem,
    route_cost,
    safe_departures,
    with_departures,
    with_margins,
)

Penalties = Callable[[Problem], Problem]


class Timed(NamedTuple):
    """One courier's route, as it would be driven."""

    courier: int
    order: StopList
    route: Route
    cost: float
    breaches: list[Breach]


class Draft:
    """A day's routes while they are edited. `promised` has the departures that couriers were told,
    and `ranges` what customers were told.

    When a stop's goods count as ready depends on its trip: from when that began, or else from now.
    So each order that is looked at sets this anew, and a draft is for one thread at a time.
    """

    def __init__(
        self,
        day: Day,
        stop_lists: Sequence[Sequence[int]],
        promised: Mapping[str, float],
        underway: Underway,
        *,
        weights: Weights,
        on_time: float,
        penalties: Penalties | None = None,
        ranges: Mapping[int, tuple[float, float]] = {},
    ) -> None:
        self.underway, self._on_time, self._ranges = underway, on_time, ranges
        self.bound, self.fetched = underway.bound(day), underway.fetched(day)
        self.ready = np.maximum(day.requests.ready_at, underway.now)
        self.day = altered(day, requests=altered(day.requests, ready_at=self.ready.copy()))
        self.own_ready = day.requests.ready_at
        self.stop_lists: list[StopList] = [list(order) for order in stop_lists]
        self.glued: set[int] = set()  # no stop is put directly before one of these

        self._plain, couriers = pack_problem(self.day, weights), day.fleet.couriers
        self._guarded = with_margins(self._plain, day.requests, on_time)
        self._left = np.array([underway.left_at.get(name, np.nan) for name in couriers])
        told, limits = [promised.get(name, np.nan) for name in couriers], self._plain.couriers
        self._promised = np.clip(told, limits["leave_from"], limits["leave_by"])
        latest = np.where(np.isnan(self._left), self._promised, self._left)
        self._rough = with_departures(
            penalties(self._plain) if penalties else self._plain, self._left, latest
        )
        self._solution = blank_solution(self._plain, 2 * len(self.ready))
        self.departures = [self._departure(k, order) for k, order in enumerate(self.stop_lists)]

    def courier_of(self, stop: int) -> int | None:
        return next((k for k, order in enumerate(self.stop_lists) if stop in order), None)

    def rough_cost(self, courier: int, order: StopList) -> float:
        """A quick cost of a route, which is infinite if it breaks a rule."""
        self._set_ready(order)
        cost = route_cost(self._rough, self._solution, courier, order)
        if not (self._ranges and cost < math.inf):
            return cost
        departure = self.departures[courier]
        starts = drive(self._plain, courier, order, departure).calls["start"].tolist()
        return cost + price_of_broken(self._plain, self._ranges, zip(order, starts, strict=False))

    def timed(self, courier: int, order: StopList) -> Timed:
        is_as_it_is = order == self.stop_lists[courier]
        departure = self.departures[courier] if is_as_it_is else self._departure(courier, order)
        self._set_ready(order)
        route = timed_route(
            self.day, self._guarded, courier, order, departure, self.underway.starts
        )
        if broken := _hard_breaches(self.day, courier, route):
            return Timed(courier, order, route, math.inf, broken)
        at = np.full(len(self.stop_lists), departure)
        cost = route_cost(with_departures(self._rough, at, at), self._solution, courier, order)
        starts = ((visit.request, visit.start) for visit in route.visits)
        cost += price_of_broken(self._plain, self._ranges, starts)
        return Timed(courier, order, route, cost, [])

    def take(self, *routes: Timed) -> None:
        for timed in routes:
            self.stop_lists[timed.courier] = timed.order
            self.departures[timed.courier] = timed.route.start

    def result(self) -> tuple[Day, Schedule]:
        """The schedule, and the day against which it must be checked."""
        self.day.requests.ready_at[:] = self.ready
        for order in self.stop_lists:
            self._set_ready(order)
        day = altered(self.day, requests=self.day.requests.take(np.arange(len(self.ready))))
        return day, timetable(
            day,
            self.stop_lists,
            on_time=self._on_time,
            departures=self.departures,
            fixed=self.underway.starts,
        )

    def _departure(self, courier: int, order: StopList) -> float:
        if order and not math.isnan(self._left[courier]):
            return float(self._left[courier])
        self._set_ready(order)
        alone = [order if k == courier else [] for k in range(len(self.stop_lists))]
        held = float(held_departures(self._guarded, alone, self._promised)[courier])
        if not order or drive(self._plain, courier, order, held).overrun <= TOLERANCE:
            return held
        # It may have left too soon, to make up for the rule that it really breaks.
        return float(safe_departures(self._guarded, alone)[courier])

    def _set_ready(self, order: StopList) -> None:
        if not (self.bound and self._plain.rules.has_ready_times):
            return
        for trip in trips_of(order) if RELOAD in order else [order]:
            began = next((self.bound[stop].at for stop in trip if stop in self.bound), None)
            ready = self.ready[trip] if began is None else began
            self.day.requests.ready_at[trip] = ready
            for problem in (self._plain, self._guarded, self._rough):
                problem.nodes["ready"][trip] = ready


def _hard_breaches(day: Day, courier: int, route: Route) -> list[Breach]:
    """The hard rules that the checker finds broken. With no road, its times mean nothing."""
    rules = list(HARD_RULES)
    if not math.isfinite(route.drive):
        rules = rules[: rules.index("road") + 1]
    found = [breach for breach in route_breaches(day, courier, route) if breach.rule in rules]
    return sorted(found, key=lambda breach: rules.index(breach.rule))
