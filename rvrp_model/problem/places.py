"""Named points on the map."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from rvrp_model.problem.columns import Indices, Names, numbers


class Places:
    """Named points. Coordinates may be NaN where travel is looked up by name."""

    def __init__(self, names: ArrayLike, lat: ArrayLike, lon: ArrayLike) -> None:
        self.names: Names = np.asarray(names, dtype=np.str_).reshape(-1)
        self.lat = numbers("lat", lat, len(self.names), signed=True)
        self.lon = numbers("lon", lon, len(self.names), signed=True)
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
