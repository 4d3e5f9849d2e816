"""Travel times from a file of pairs."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

import rvrp_model as model
from rvrp import InputError
from rvrp.tasks._ingest import MATRIX, judge
from rvrp.tasks._workspace import Settings, some_of


@dataclass(frozen=True, eq=False)
class Matrix:
    """Holds only the pairs listed. There is no way between any others."""

    numbers: dict[str, int]
    pairs: NDArray[np.int64]  # sorted
    values: NDArray[np.float64]

    def minutes(self, origins: model.Places, destinations: model.Places) -> NDArray[np.float64]:
        wanted = self._keys(origins.names.tolist())[:, None] << 32 | self._keys(
            destinations.names.tolist()
        )
        at = np.searchsorted(self.pairs, wanted).clip(max=len(self.pairs) - 1)
        minutes = np.where(self.pairs[at] == wanted, self.values[at], np.inf)
        minutes[origins.names[:, None] == destinations.names] = 0.0
        return minutes

    def _keys(self, names: list[str]) -> NDArray[np.int64]:
        return np.array([self.numbers.get(name, len(self.numbers)) for name in names], np.int64)


def read_matrix(path: Path, fleet: model.Fleet, settings: Settings) -> tuple[Matrix, list[str]]:
    """The matrix and any warning."""
    rows, warnings = judge(path, MATRIX, settings).accepted, []
    if lines := [str(line) for line in rows.filter(pl.col("minutes").is_null())["line"]]:
        warnings.append(f"{path}, line {some_of(lines)}: minutes is empty, so there is no way.")
    numbers = {name: i for i, name in enumerate(pl.concat([rows["from"], rows["to"]]).unique())}
    for courier, depot in zip(fleet.couriers, fleet.depots.names.tolist(), strict=True):
        if depot not in numbers:
            raise InputError(
                f"{path} has no row for '{depot}', the depot of {courier}. Add its rows, or name "
                "the depot in a depot_id column of the couriers file."
            )
    origins, destinations = (
        rows[end].replace_strict(numbers, return_dtype=pl.Int64).to_numpy()
        for end in ("from", "to")
    )
    pairs = origins << 32 | destinations
    order = np.argsort(pairs)
    return Matrix(
        numbers, pairs[order], rows["minutes"].fill_null(np.inf).to_numpy()[order]
    ), warnings
