"""Which places are near which, without a matrix over all of them."""

import numpy as np
from scipy.spatial import KDTree

from rvrp_model.problem.columns import Indices
from rvrp_model.problem.places import Places
from rvrp_model.problem.travel import Travel, on_unit_sphere

_ROWS_AT_ONCE = 256


def nearest(places: Places, among: Places, travel: Travel, count: int = 1) -> Indices:
    """For each place, the rows of the nearest `among`: by coordinates if any, or by travel."""
    count = min(count, len(among))
    if _are_on_the_map(places) and _are_on_the_map(among):
        found = KDTree(on_unit_sphere(among)).query(on_unit_sphere(places), range(1, count + 1))[1]
        return np.asarray(found, dtype=np.intp).reshape(len(places), count)
    parts = np.array_split(np.arange(len(places)), len(places) // _ROWS_AT_ONCE + 1)
    rows = (travel.minutes(places.take(part), among) for part in parts)
    return np.concatenate([np.argsort(row, kind="stable")[:, :count] for row in rows])


def _are_on_the_map(places: Places) -> bool:
    return bool(np.isfinite(places.lat + places.lon).all())
