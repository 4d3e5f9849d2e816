"""What the search knows of a day's map: who is near whom, and how near that is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import Floats

_NEIGHBOURS = 64
_ROWS_AT_ONCE = 256


class NeighbourLists(NamedTuple):
    neighbours: NDArray[np.uint32]  # by request: the nearest others, nearest first
    travel_to: Floats  # the matrix transposed, so that both directions are read along a row


class Proximity(NamedTuple):
    """The part of a geography that is small enough to keep for every past day."""

    neighbours: NDArray[np.uint32]
    is_symmetric: bool
    spacing: float  # minutes to the fifth nearest stop: the unit of temperatures and prices

    def neighbour_lists(self, travel: Floats) -> NeighbourLists:
        travel_to = travel if self.is_symmetric else np.ascontiguousarray(travel.T)
        return NeighbourLists(self.neighbours, travel_to)


def proximity(travel: Floats, requests: int) -> Proximity:
    count = max(0, min(_NEIGHBOURS, requests - 1))
    neighbours = np.empty((requests, count), np.uint32)
    is_symmetric = np.array_equal(travel, travel.T)
    for first in range(0, requests if count else 0, _ROWS_AT_ONCE):
        rows = np.arange(first, min(first + _ROWS_AT_ONCE, requests))
        apart = travel[rows, :requests]
        if not is_symmetric:
            apart = np.minimum(apart, travel[:requests, rows].T)
        apart[np.arange(len(rows)), rows] = np.nan  # sorts after infinity
        nearest = np.sort(np.argpartition(apart, count - 1)[:, :count])
        order = np.argsort(np.take_along_axis(apart, nearest, 1), kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, 1)
    apart = np.take_along_axis(travel[:requests], neighbours, 1)
    return Proximity(neighbours, is_symmetric, _spacing(apart))


def _spacing(apart: Floats) -> float:
    """Many requests at one address would make it zero, so only other addresses count."""
    elsewhere = (apart > 0) & np.isfinite(apart)
    fifth = np.where(elsewhere & (elsewhere.cumsum(axis=1) <= 5), apart, 0).max(axis=1, initial=0)
    return float(fifth[fifth > 0].mean()) if fifth.any() else 1.0
