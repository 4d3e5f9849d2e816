"""The couriers. Clock times are minutes after the day's midnight, and durations are minutes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rvrp_model.problem.columns import (
    Floats,
    Indices,
    altered,
    finite,
    named,
    numbers,
    skill_sets,
    taken,
    texts,
)
from rvrp_model.problem.places import Places
from rvrp_model.problem.traffic import AS_ASSUMED, Traffic

_USUAL_WORK = 360.0  # minutes before a break that has neither a window nor a limit


class Fleet:
    """The couriers. Each must be at its end by shift end: at its depot, at its place in `ends`, or
    done with its last stop unless it `returns`.

    Each leaves at shift start or, with `flexible_departure`, at the time from then on that makes
    its route cheapest. A break of `break_minutes` lies wholly between `break_earliest` and
    `break_latest`. With neither, it falls within the work, and a short route has none. No more than
    `max_work_minutes` of driving, service and loading come before the break, or after it.

    `capacities` are further ones, by name. Between trips a courier spends `reload_minutes` at its
    depot. `fixed_cost` is for a day with any stop, and `cost_per_hour` for duty. Driving takes the
    travel time over the `speed_factor`, times the factor of each period of `rush` for as long as
    that lasts. A period is a start, an end and a factor. `traffic` says how far travel times can be
    trusted. Each courier takes over the rounds of those whom it `replaces`. `vehicles` are only
    names.
    """

    def __init__(
        self,
        couriers: ArrayLike,
        depots: Places,
        *,
        shift_start: ArrayLike,
        shift_end: ArrayLike,
        capacity: ArrayLike = math.inf,
        skills: Sequence[Iterable[str]] | None = None,
        break_minutes: ArrayLike = 0.0,
        break_earliest: ArrayLike = 0.0,
        break_latest: ArrayLike = math.inf,
        flexible_departure: bool = True,
        capacities: Mapping[str, ArrayLike] | None = None,
        max_trips: ArrayLike = 1,
        reload_minutes: ArrayLike = 0.0,
        ends: Places | None = None,
        returns: ArrayLike = True,
        max_duty_minutes: ArrayLike = math.inf,
        max_stops: ArrayLike = math.inf,
        max_km: ArrayLike = math.inf,
        max_work_minutes: ArrayLike = math.inf,
        fixed_cost: ArrayLike = 0.0,
        cost_per_km: ArrayLike = 0.0,
        cost_per_hour: ArrayLike = 0.0,
        speed_factor: ArrayLike = 1.0,
        rush: Iterable[tuple[float, float, float]] = (),
        traffic: Traffic = AS_ASSUMED,
        replaces: Sequence[Iterable[str]] | None = None,
        vehicles: ArrayLike = "",
    ) -> None:
        self.flexible_departure = bool(flexible_departure)
        self.couriers: tuple[str, ...] = tuple(np.asarray(couriers, dtype=np.str_).tolist())
        size = len(self.couriers)
        if size == 0 or len(set(self.couriers)) < size:
            raise ValueError("a fleet needs at least one courier, each with a name of its own")
        self.depots = _one_each("depot", depots, size)
        self.ends = self.depots if ends is None else _one_each("end", ends, size)
        self.returns: NDArray[np.bool_] = numbers("returns", returns, size) > 0
        self.shift_start = finite("shift_start", shift_start, size)
        self.shift_end = finite("shift_end", shift_end, size)
        self.capacity = numbers("capacity", capacity, size)
        self.capacities = named("capacities", capacities, size)
        self.skills = skill_sets(skills, size)
        self.break_minutes = finite("break_minutes", break_minutes, size)
        self.has_break_window: NDArray[np.bool_] = np.isfinite(
            numbers("break_latest", break_latest, size)
        ) | (finite("break_earliest", break_earliest, size) > 0)
        self.break_earliest = np.maximum(
            finite("break_earliest", break_earliest, size), self.shift_start
        )
        self.break_latest = np.minimum(numbers("break_latest", break_latest, size), self.shift_end)
        self.max_trips = _count("max_trips", max_trips, size)
        self.reload_minutes = finite("reload_minutes", reload_minutes, size)
        self.max_duty_minutes = numbers("max_duty_minutes", max_duty_minutes, size)
        self.max_stops = _count("max_stops", max_stops, size)
        self.max_km = numbers("max_km", max_km, size)
        self.max_work_minutes = numbers("max_work_minutes", max_work_minutes, size)
        self.fixed_cost = finite("fixed_cost", fixed_cost, size)
        self.cost_per_km = finite("cost_per_km", cost_per_km, size)
        self.cost_per_hour = finite("cost_per_hour", cost_per_hour, size)
        self.has_costs = bool(np.any([self.fixed_cost, self.cost_per_km, self.cost_per_hour]))
        self.speed_factor = finite("speed_factor", speed_factor, size)
        self.rush = tuple(sorted((float(a), float(b), float(factor)) for a, b, factor in rush))
        self.traffic = traffic
        self.replaces, self.vehicles = skill_sets(replaces, size), texts(vehicles, size)
        self._check()

    def _check(self) -> None:
        if (self.shift_end < self.shift_start).any():
            raise ValueError("a shift cannot end before it starts")
        if (np.maximum(self.break_latest - self.break_earliest, 0) < self.break_minutes).any():
            raise ValueError("a break must fit into its window, and into the shift")
        if not (self.max_trips.all() and self.speed_factor.all()):
            raise ValueError("max_trips and speed_factor must be above zero")
        if not all(0 <= a < b < math.inf and 0 < factor < math.inf for a, b, factor in self.rush):
            raise ValueError("a period of rush has a start, a later end, and a factor above zero")
        if any(later[0] < earlier[1] for earlier, later in pairwise(self.rush)):
            raise ValueError("the periods of rush must not overlap")

    def __len__(self) -> int:
        return len(self.couriers)

    @property
    def needs_kilometres(self) -> bool:
        return bool(self.cost_per_km.any() or np.isfinite(self.max_km).any())

    @property
    def largest_first(self) -> list[str]:
        """The couriers from the longest shift down, and of equals from the largest van."""
        order = np.lexsort((-self.capacity, self.shift_start - self.shift_end))
        return [self.couriers[k] for k in order]

    @property
    def is_limited(self) -> NDArray[np.bool_]:
        """By courier: whether it has a capacity of any kind."""
        return np.asarray(np.isfinite([self.capacity, *self.capacities.values()]).any(axis=0))

    @property
    def work_before_break(self) -> Floats:
        """The minutes after the departure by which each courier's break starts."""
        hours = self.shift_end - self.shift_start
        usual = np.minimum(np.maximum(0.75 * hours - self.break_minutes, 0.0), _USUAL_WORK)
        is_usual = ~self.has_break_window & np.isinf(self.max_work_minutes)
        return np.where(is_usual, usual, self.max_work_minutes)

    def take(self, rows: Indices, names: Sequence[str] | None = None) -> Fleet:
        """These couriers or, under other `names`, their likes."""
        part = taken(self, rows)
        part.couriers = tuple(names or (self.couriers[row] for row in rows))
        if not len(rows) == len(part.couriers) == len(set(part.couriers)) > 0:
            raise ValueError("a fleet needs at least one courier, each with a name of its own")
        return part

    def with_traffic(self, traffic: Traffic) -> Fleet:
        return altered(self, traffic=traffic)

    def with_shifts_cut(self, share: float) -> Fleet:
        """The same couriers with that share of each shift withheld, at its end."""
        return altered(
            self,
            shift_end=self.shift_start + (1 - share) * (self.shift_end - self.shift_start),
            max_duty_minutes=self.max_duty_minutes * max(1 - share, 1e-9),
            max_km=self.max_km * max(1 - share, 1e-9),
        )


def has_other_ends(fleet: Fleet) -> bool:
    depots, ends = fleet.depots, fleet.ends
    is_same = np.array_equal([depots.lat, depots.lon], [ends.lat, ends.lon], equal_nan=True)
    return not (is_same and (depots.names == ends.names).all() and fleet.returns.all())


def fleets_by_day(fleet: Fleet, fleets: Sequence[Fleet] | None, days: int) -> Sequence[Fleet]:
    if fleets is not None and [own.couriers for own in fleets] != [fleet.couriers] * days:
        raise ValueError("fleets needs one for each past day, with the same couriers as the fleet")
    return fleets or [fleet] * days


def _one_each(what: str, places: Places, size: int) -> Places:
    if len(places) not in (1, size):
        raise ValueError(f"a fleet of {size} needs one {what} or {size}, not {len(places)}")
    return places.take(np.arange(size) % len(places))


def _count(name: str, values: ArrayLike, size: int) -> Floats:
    counts = numbers(name, values, size)
    if (counts != np.floor(counts)).any():
        raise ValueError(f"{name} must be a whole number, or infinite")
    return counts
