"""What a planner is given: places, a day's requests, the couriers and the weights of the costs.

Clock times are minutes after the day's midnight, and durations are minutes.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Names = NDArray[np.str_]


def _column(name: str, values: ArrayLike, size: int, *, signed: bool = False) -> Floats:
    """One number for each row; a single number stands for all of them."""
    array = np.asarray(values, dtype=np.float64)
    if array.shape not in ((), (size,)):
        raise ValueError(f"{name} needs one value or {size}, but has shape {array.shape}")
    if not signed and not (array >= 0).all():
        raise ValueError(f"{name} must be zero or more, and not NaN")
    return np.broadcast_to(array, size).copy()


def _finite(name: str, values: ArrayLike, size: int) -> Floats:
    array = _column(name, values, size)
    if np.isinf(array).any():
        raise ValueError(f"{name} must be finite")
    return array


class Places:
    """Named points. Coordinates may be NaN where travel is looked up by name."""

    def __init__(self, names: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> None:
        self.names: Names = np.asarray(names, dtype=np.str_).reshape(-1)
        self.lat = _column("lat", lat, len(self.names), signed=True)
        self.lon = _column("lon", lon, len(self.names), signed=True)
        if (np.abs(self.lat) > 90).any() or (np.abs(self.lon) > 180).any():
            raise ValueError("lat must lie within 90 degrees of zero, and lon within 180")

    def __len__(self) -> int:
        return len(self.names)

    def take(self, rows: Indices) -> Places:
        return Places(self.names[rows], self.lat[rows], self.lon[rows])

    @classmethod
    def join(cls, *parts: Places) -> Self:
        return cls(
            np.concatenate([part.names for part in parts]),
            np.concatenate([part.lat for part in parts]),
            np.concatenate([part.lon for part in parts]),
        )


class Requests:
    """One day's requests. `places` are named by customer, and a customer may occur many times.

    Service never starts before `earliest`; starting after `latest` is lateness. A window may cross.
    """

    def __init__(
        self,
        places: Places,
        *,
        earliest: ArrayLike = 0.0,
        latest: ArrayLike = math.inf,
        service: ArrayLike = 0.0,
        demand: ArrayLike = 0.0,
    ) -> None:
        self.places = places
        self.earliest = _finite("earliest", earliest, len(places))
        self.latest = _column("latest", latest, len(places))
        self.service = _finite("service", service, len(places))
        self.demand = _finite("demand", demand, len(places))

    def __len__(self) -> int:
        return len(self.places)

    @property
    def customers(self) -> Names:
        return self.places.names

    def take(self, rows: Indices) -> Requests:
        return Requests(
            self.places.take(rows),
            earliest=self.earliest[rows],
            latest=self.latest[rows],
            service=self.service[rows],
            demand=self.demand[rows],
        )


class Fleet:
    """The couriers. Each leaves its depot at shift start and must be back by shift end."""

    def __init__(
        self,
        couriers: ArrayLike,
        depots: Places,
        *,
        shift_start: ArrayLike,
        shift_end: ArrayLike,
        capacity: ArrayLike = math.inf,
    ) -> None:
        self.couriers: tuple[str, ...] = tuple(np.asarray(couriers, dtype=np.str_).tolist())
        size = len(self.couriers)
        if size == 0 or len(set(self.couriers)) < size:
            raise ValueError("a fleet needs at least one courier, each with a name of its own")
        if len(depots) not in (1, size):
            raise ValueError(f"a fleet of {size} needs one depot or {size}, not {len(depots)}")
        self.depots = depots.take(np.arange(size) % len(depots))
        self.shift_start = _finite("shift_start", shift_start, size)
        self.shift_end = _finite("shift_end", shift_end, size)
        self.capacity = _column("capacity", capacity, size)
        if (self.shift_end < self.shift_start).any():
            raise ValueError("a shift cannot end before it starts")

    def __len__(self) -> int:
        return len(self.couriers)

    def with_shifts_cut(self, share: float) -> Fleet:
        """The same couriers with that share of each shift withheld, at its end."""
        return Fleet(
            self.couriers,
            self.depots,
            shift_start=self.shift_start,
            shift_end=self.shift_start + (1 - share) * (self.shift_end - self.shift_start),
            capacity=self.capacity,
        )


@dataclass(frozen=True, kw_only=True)
class Weights:
    """What a minute of each kind costs. `common_leg` is a reward, used by full rescheduling."""

    drive: float = 1.0
    wait: float = 1.0
    late: float = 1.0
    common_leg: float = 0.5

    def __post_init__(self) -> None:
        for field in fields(self):
            if not 0 <= getattr(self, field.name) < math.inf:
                raise ValueError(f"the weight {field.name} must be finite, and zero or more")


EQUAL_WEIGHTS = Weights()
