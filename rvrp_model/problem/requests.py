"""A day's requests. Clock times are minutes after its midnight, and durations are minutes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rvrp_model.problem.columns import (
    Floats,
    Indices,
    Names,
    altered,
    finite,
    named,
    numbers,
    skill_sets,
    taken,
    texts,
)
from rvrp_model.problem.load_errors import LoadErrors
from rvrp_model.problem.places import Places

Window = tuple[float, float]
ALONE = -1  # the partner of a request that has none


class Requests:
    """One day's requests. `places` are named by customer, and a customer may occur many times.

    Service never starts before `earliest`; starting after `latest` is lateness. A window may cross.
    With `hard_deadlines` a request is left out rather than served late. The lowest `priority` is
    left out first. Only the courier in `pinned_to`, unless that is empty, and only one with all its
    `skills`, may serve a request. `service_deviation` is the standard deviation of a service time
    that is only an estimate.

    A request's `windows`, if it has any, take the place of its `earliest` and `latest`; a courier
    who comes between two waits for the next. Its `demand` is loaded at the depot, not before
    `ready_at`, and its `pickup` rides to the trip's end. `demands` and `pickups` are the same by
    the names of the fleet's `capacities`. Of two requests that share a `pair`, the one with a
    pick-up comes first on the same trip, and the other gets what was picked up.
    """

    def __init__(
        self,
        places: Places,
        *,
        earliest: ArrayLike = 0.0,
        latest: ArrayLike = math.inf,
        service: ArrayLike = 0.0,
        demand: ArrayLike = 0.0,
        priority: ArrayLike = 0.0,
        pinned_to: ArrayLike = "",
        skills: Sequence[Iterable[str]] | None = None,
        service_deviation: ArrayLike = 0.0,
        hard_deadlines: bool = False,
        windows: Sequence[Sequence[Window]] | None = None,
        pickup: ArrayLike = 0.0,
        demands: Mapping[str, ArrayLike] | None = None,
        pickups: Mapping[str, ArrayLike] | None = None,
        pair: ArrayLike = "",
        ready_at: ArrayLike = 0.0,
    ) -> None:
        self.places, size = places, len(places)
        self.earliest = finite("earliest", earliest, size)
        self.latest = numbers("latest", latest, size)
        self.service = finite("service", service, size)
        self.demand = finite("demand", demand, size)
        self.priority = numbers("priority", priority, size, signed=True)
        self.is_held = np.zeros(size, np.bool_)  # by a dispatcher, and so the last to be left out
        self.pinned_to = texts(pinned_to, size)
        self.skills = skill_sets(skills, size)
        self.service_deviation = finite("service_deviation", service_deviation, size)
        self.hard_deadlines = bool(hard_deadlines)
        self.pickup = finite("pickup", pickup, size)
        self.demands, self.pickups = (
            named("demands", demands, size),
            named("pickups", pickups, size),
        )
        self.pair = texts(pair, size)
        self.ready_at = finite("ready_at", ready_at, size)
        self.load_errors: LoadErrors | None = None  # where loads are uncertain
        # By request, the start and end of each time between two windows; infinite past its last.
        self.gaps: Floats = np.zeros((size, 0, 2))
        if windows is not None:
            self._set_windows(windows)
        if not np.isfinite([self.priority, *self.demands.values(), *self.pickups.values()]).all():
            raise ValueError("priority, demands and pickups must be finite")

    def _set_windows(self, windows: Sequence[Sequence[Window]]) -> None:
        if len(windows) != len(self):
            raise ValueError(f"windows needs {len(self)} lists of a start and an end")
        merged = [_merged(own) for own in windows]
        self.gaps = np.full((len(self), max([1, *map(len, merged)]) - 1, 2), np.inf)
        for row, own in enumerate(merged):
            if own:
                self.earliest[row], *between, self.latest[row] = np.ravel(own)
                self.gaps[row, : len(own) - 1] = np.reshape(between, (-1, 2))

    def __len__(self) -> int:
        return len(self.places)

    @property
    def customers(self) -> Names:
        return self.places.names

    @property
    def precedence(self) -> Floats:
        """The lowest is left out first. It is the priority, but for requests that are held."""
        return np.where(self.is_held, np.inf, self.priority)

    def take(self, rows: Indices) -> Requests:
        return taken(self, rows)

    def with_service(self, service: ArrayLike, deviation: ArrayLike = 0.0) -> Requests:
        return altered(
            self,
            service=finite("service", service, len(self)),
            service_deviation=finite("deviation", deviation, len(self)),
        )


def picks_up(requests: Requests) -> NDArray[np.bool_]:
    return np.asarray(np.any([requests.pickup, *requests.pickups.values()], axis=0))


def partners(requests: Requests) -> Indices:
    """Each request's other half. It is ALONE outside a pair, and also where its `pair` is not
    shared by exactly two requests of which one has a pick-up."""
    halves, is_first = defaultdict(list), picks_up(requests)
    for row in np.flatnonzero(requests.pair != "").tolist():
        halves[requests.pair[row]].append(row)
    partner = np.full(len(requests), ALONE, np.intp)
    for rows in halves.values():
        if len(rows) == 2 and is_first[rows].sum() == 1:
            partner[rows] = rows[::-1]
    return partner


def _merged(windows: Sequence[Window]) -> list[Window]:
    merged: list[Window] = []
    for start, end in sorted(map(tuple, windows)):
        if not 0 <= start <= end or start == math.inf:
            raise ValueError("each of the windows starts at zero or later, and ends no earlier")
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        else:
            merged.append((start, end))
    return merged
