"""Travel times between places."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.spatial.distance import cdist

from rvrp_model.problem.columns import Floats
from rvrp_model.problem.places import Places

EARTH_RADIUS_KM = 6371.0088


class Travel(Protocol):
    """A source of travel times. They may be asymmetric and may break the triangle inequality.

    One that knows distances also has `kilometres`, like `minutes`, with NaN for those it lacks.
    """

    def minutes(self, origins: Places, destinations: Places) -> Floats:
        """The minutes with a row for each origin, infinite where there is no way."""
        ...


@dataclass(frozen=True)
class GreatCircle:
    """Straight lines at one speed. `detour` is the road's length over the straight line's."""

    speed_kmh: float
    detour: float = 1.0

    def __post_init__(self) -> None:
        if not (0 < self.speed_kmh < math.inf and 0 < self.detour < math.inf):
            raise ValueError("speed_kmh and detour must be finite and above zero")

    def minutes(self, origins: Places, destinations: Places) -> Floats:
        return self._along(
            origins, destinations, 2 * EARTH_RADIUS_KM * self.detour * 60 / self.speed_kmh
        )

    def kilometres(self, origins: Places, destinations: Places) -> Floats:
        return self._along(origins, destinations, 2 * EARTH_RADIUS_KM * self.detour)

    def _along(self, origins: Places, destinations: Places, diameter: float) -> Floats:
        # In place throughout: a large day's matrix is the largest thing in memory.
        matrix: Floats = cdist(on_unit_sphere(origins) / 2, on_unit_sphere(destinations) / 2)
        np.arcsin(np.minimum(matrix, 1.0, out=matrix), out=matrix)
        matrix *= diameter
        return matrix


def kilometres_by(travel: Travel, origins: Places, destinations: Places) -> Floats:
    """The distances by this source, or NaN where it does not know them."""
    if not hasattr(travel, "kilometres"):
        return np.full((len(origins), len(destinations)), np.nan)
    return np.asarray(travel.kilometres(origins, destinations), np.float64)


def on_unit_sphere(places: Places) -> Floats:
    lat, lon = np.radians(places.lat), np.radians(places.lon)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
