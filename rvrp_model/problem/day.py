"""One day's routing problem, with its travel matrix."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem.columns import Floats, Indices
from rvrp_model.problem.fleet import Fleet, has_other_ends
from rvrp_model.problem.places import Places
from rvrp_model.problem.requests import ALONE, Requests, partners
from rvrp_model.problem.travel import GreatCircle, Travel, kilometres_by

RELOAD = -1  # in a courier's order of requests: back to the depot for the next trip


@dataclass(frozen=True, eq=False)
class Proportional:
    """Kilometres that are the minutes times a factor, and so need no matrix of their own."""

    minutes: Floats
    factor: float

    def __getitem__(self, cells: Any) -> Any:
        return self.minutes[cells] * self.factor


@dataclass(frozen=True, eq=False)
class Day:
    """The requests, the fleet and the travel between them.

    `minutes[i, j]` is the travel from i to j: first the requests, then each courier's depot, and
    then each courier's end, if any route ends elsewhere than it starts. `kilometres` is laid out
    alike. Only a fleet with a `cost_per_km` or a `max_km` needs it.
    """

    requests: Requests
    fleet: Fleet
    minutes: Floats
    kilometres: Floats | Proportional | None = None

    def __post_init__(self) -> None:
        size = len(self.places)
        if self.minutes.shape != (size, size):
            raise ValueError(
                f"minutes must be {size} by {size}: the requests, the depots, then any ends"
            )
        if not self.minutes.min() >= 0 or np.diagonal(self.minutes).any():
            raise ValueError("minutes must be zero or more, not NaN, and zero on the diagonal")
        object.__setattr__(self, "minutes", _with_ends(self.minutes, self.fleet))
        if isinstance(self.kilometres, np.ndarray):
            known = self.kilometres
            if self.minutes.max() == np.inf:
                known = np.where(np.isinf(self.minutes), 0.0, known)
            known = _with_ends(known, self.fleet)
            if not 0 <= known.min() <= known.max() < np.inf:
                raise ValueError("kilometres must be known for every way, and zero or more")
            object.__setattr__(self, "kilometres", known)
        elif self.kilometres is None and self.fleet.needs_kilometres:
            raise ValueError("a cost_per_km or a max_km needs the kilometres")

    @classmethod
    def build(cls, requests: Requests, fleet: Fleet, travel: Travel) -> Self:
        """Build a day, with the travel times multiplied by the fleet's traffic factor."""
        places = _places(requests, fleet)
        minutes = np.asarray(travel.minutes(places, places), np.float64)
        if fleet.traffic.factor != 1:
            minutes *= fleet.traffic.factor
        np.fill_diagonal(minutes, 0.0)
        minutes = _with_ends(minutes, fleet, in_place=True)
        if not fleet.needs_kilometres:
            return cls(requests, fleet, minutes)
        if isinstance(travel, GreatCircle):
            factor = travel.speed_kmh / 60 / fleet.traffic.factor
            return cls(requests, fleet, minutes, Proportional(minutes, factor))
        kilometres = kilometres_by(travel, places, places)
        np.fill_diagonal(kilometres, 0.0)
        return cls(requests, fleet, minutes, _with_ends(kilometres, fleet, in_place=True))

    def depot(self, courier: int) -> int:
        """The row of that courier's depot in `minutes`."""
        return len(self.requests) + courier

    @cached_property
    def places(self) -> Places:
        """The place of each row of `minutes`."""
        return _places(self.requests, self.fleet)

    @cached_property
    def ends(self) -> Indices:
        """By courier, the row of `minutes` at which its route ends."""
        return np.arange(len(self.places) - len(self.fleet), len(self.places))

    @cached_property
    def partners(self) -> Indices:
        """By request, the other half of its pair, or -1."""
        return partners(self.requests)

    @cached_property
    def forbidden(self) -> NDArray[np.bool_]:
        """By request, then courier: whether a pin or a missing skill rules that courier out, for
        the request or for its other half. Nobody may serve a pair that is incomplete."""
        pins = self.requests.pinned_to[:, None]
        forbidden: NDArray[np.bool_] = (pins != "") & (pins != np.array(self.fleet.couriers))
        for request in np.flatnonzero(self.requests.skills):
            forbidden[request] |= [
                not self.requests.skills[request] <= has for has in self.fleet.skills
            ]
        is_paired = self.partners != ALONE
        forbidden[is_paired] |= forbidden[self.partners[is_paired]]
        forbidden[(self.requests.pair != "") & ~is_paired] = True
        return forbidden


def _with_ends(matrix: Floats, fleet: Fleet, *, in_place: bool = False) -> Floats:
    """Set to zero the way home of an open route, and the way of a courier with no stop."""
    if not has_other_ends(fleet):
        return matrix
    ends = np.arange(len(matrix) - len(fleet), len(matrix))
    if matrix[:, ends[~fleet.returns]].any() or matrix[ends - len(fleet), ends].any():
        matrix = matrix if in_place else matrix.copy()
        matrix[:, ends[~fleet.returns]] = matrix[ends - len(fleet), ends] = 0.0
    return matrix


def part_of(day: Day, rows: Indices, couriers: Indices) -> Day:
    """The day of only these requests and these couriers."""
    fleet = day.fleet.take(couriers)
    ends = [day.ends[couriers]] if has_other_ends(fleet) else []
    nodes = np.concatenate([rows, len(day.requests) + couriers, *ends])
    cells = np.ix_(nodes, nodes)
    kilometres = None if day.kilometres is None else day.kilometres[cells]
    return Day(day.requests.take(rows), fleet, day.minutes[cells], kilometres)


def _places(requests: Requests, fleet: Fleet) -> Places:
    ends = [fleet.ends] if has_other_ends(fleet) else []
    return Places.join(requests.places, fleet.depots, *ends)
