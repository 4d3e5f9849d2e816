"""Who is near whom on a day, and how near that is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import Floats

LARGE_DAY = 1200  # requests; a larger day is searched in parts, each with neighbours of its own
_NEIGHBOURS = 64
_SAMPLED_ROWS = 256


class Proximity(NamedTuple):
    neighbours: NDArray[np.uint32]  # by request: the nearest others, nearest first
    spacing: float  # minutes to the fifth nearest stop: the unit of temperatures and prices


def proximity(travel: Floats, requests: int) -> Proximity:
    """For a large day only the spacing, from a sample."""
    if requests <= LARGE_DAY:
        return neighbours_of(travel, requests)
    rows = np.linspace(0, requests - 1, _SAMPLED_ROWS).astype(np.intp)
    spacing = _spacing(np.take_along_axis(travel[rows], _nearest(travel, requests, rows), 1))
    return Proximity(np.zeros((requests, 0), np.uint32), spacing)


def neighbours_of(travel: Floats, requests: int) -> Proximity:
    parts = np.array_split(np.arange(requests), requests // _SAMPLED_ROWS + 1)
    neighbours = np.concatenate([_nearest(travel, requests, rows) for rows in parts])
    return Proximity(neighbours, _spacing(np.take_along_axis(travel[:requests], neighbours, 1)))


def _nearest(travel: Floats, requests: int, rows: NDArray[np.intp]) -> NDArray[np.uint32]:
    if not (count := max(0, min(_NEIGHBOURS, requests - 1))):
        return np.zeros((len(rows), 0), np.uint32)
    apart = np.minimum(travel[rows, :requests], travel[:requests, rows].T)
    apart = np.minimum(apart, np.finfo(np.float64).max, order="C")
    apart[np.arange(len(rows)), rows] = np.inf
    nearest = np.sort(np.argpartition(apart, count - 1)[:, :count])
    order = np.argsort(np.take_along_axis(apart, nearest, 1), kind="stable")
    return np.take_along_axis(nearest, order, 1).astype(np.uint32)


def _spacing(apart: Floats) -> float:
    """Many requests at one address would make it zero, so only other addresses count."""
    elsewhere = (apart > 0) & np.isfinite(apart)
    fifth = np.where(elsewhere & (elsewhere.cumsum(axis=1) <= 5), apart, 0).max(axis=1, initial=0)
    return float(fifth[fifth > 0].mean()) if fifth.any() else 1.0
