"""Travel times, and any distances, from a file of pairs."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

import rvrp_model as model
from rvrp import InputError
from rvrp.geo.travel.terminals import Bases
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.read_batch import read_alone
from rvrp.tasks.ingestion.required_columns import lacking
from rvrp.tasks.ingestion.schemas import MATRIX
from rvrp.tasks.workspace import Settings, some_of

_SLOWEST_KMH, _FASTEST_KMH = 2.0, 300.0  # seconds taken as minutes make 2 out of 120
_SHORTEST_KM, _SAMPLE = 0.5, 50


@dataclass(frozen=True, eq=False)
class Matrix:
    """Holds only the pairs listed. There is no way between any others."""

    batch: Batch
    name: str  # it changes with the minutes, and with nothing else in the file
    numbers: dict[str, int]
    pairs: NDArray[np.int64]  # sorted
    values: NDArray[np.float64]
    km: NDArray[np.float64] | None  # NaN for an empty cell
    straight: model.GreatCircle
    needs_km: bool
    warnings: list[str]

    def minutes(self, origins: model.Places, destinations: model.Places) -> NDArray[np.float64]:
        minutes = self._listed(self.values, np.inf, origins, destinations)
        if not self.batch.layout.settings.matrix_unit:
            rows, columns = (np.arange(min(len(own), _SAMPLE)) for own in (origins, destinations))
            km = self.straight.kilometres(origins.take(rows), destinations.take(columns))
            self._require_sense(km, minutes[:_SAMPLE, :_SAMPLE])
        return minutes

    def _require_sense(self, km: NDArray[np.float64], minutes: NDArray[np.float64]) -> None:
        """Ask for the unit of the times, if between these places they mean no possible speed."""
        is_telling = (km > _SHORTEST_KM) & np.isfinite(minutes) & (minutes > 0)
        speeds = 60 * km[is_telling] / minutes[is_telling]
        if len(speeds) > 1 and not _SLOWEST_KMH < (speed := np.median(speeds)) < _FASTEST_KMH:
            message = f"by the coordinates its times mean {speed:,.1f} km/h. In what unit are they?"
            answers = ["seconds" if speed < _FASTEST_KMH else "hours", "minutes"]
            raise self.batch.layout.question("matrix_unit", message, None, "matrix_unit", answers)

    def kilometres(self, origins: model.Places, destinations: model.Places) -> NDArray[np.float64]:
        """Those that the file lacks are straight lines, or else NaN."""
        km = self.straight.kilometres(origins, destinations)
        km[origins.names[:, None] == destinations.names] = 0.0
        if self.km is not None:
            listed = self._listed(self.km, np.nan, origins, destinations)
            km = np.where(np.isnan(listed), km, listed)
        if self.needs_km and np.isnan(km).any():
            has_way = np.isfinite(self.minutes(origins, destinations))
            for start, end in np.argwhere(np.isnan(km) & has_way)[:1]:
                raise InputError(
                    f"A courier has a cost_per_km or a max_km, but {self.batch.layout.table.name} "
                    f"gives no km from '{origins.names[start]}' to '{destinations.names[end]}'. "
                    "Fill in a km column there, give both places coordinates, or leave those empty."
                )
        return km

    def _listed(
        self,
        values: NDArray[np.float64],
        missing: float,
        origins: model.Places,
        destinations: model.Places,
    ) -> NDArray[np.float64]:
        wanted = self._keys(origins.names.tolist())[:, None] << 32 | self._keys(
            destinations.names.tolist()
        )
        at = np.searchsorted(self.pairs, wanted).clip(max=len(self.pairs) - 1)
        listed = np.where(self.pairs[at] == wanted, values[at], missing)
        listed[origins.names[:, None] == destinations.names] = 0.0
        return listed

    def _keys(self, names: list[str]) -> NDArray[np.int64]:
        return np.array([self.numbers.get(name, len(self.numbers)) for name in names], np.int64)


def read_matrix(path: Path, bases: Bases, settings: Settings, *, needs_km: bool) -> Matrix:
    batch = read_alone(path, MATRIX, settings)
    rows, has_km = batch.accepted, "km" in batch.headers
    if "minutes" not in rows:
        raise lacking(batch.layout, ["minutes"])
    warnings = [str(own) for own in batch.layout.findings if own.severity != "note"]
    if replaced := batch.bad["line"].to_list():
        warnings.append(f"{path}, line {replaced[0]}: {batch.bad['reason'][0]}.")
    if has_km and (60 * rows["km"] > _FASTEST_KMH * rows["minutes"]).sum() > rows["km"].count() / 2:
        header = batch.headers["km"]
        message = f"'{header}' is too large for kilometres. Name it metres, or is it to be unread?"
        raise batch.layout.question(
            "matrix_km", message, None, "unread", [[*settings.ingest.unread, header]]
        )
    if lines := [str(line) for line in rows.filter(pl.col("minutes").is_null())["line"]]:
        warnings.append(f"{path}, line {some_of(lines)}: minutes is empty, so there is no way.")
    if has_km and (bare := rows.filter(pl.col("km").is_null(), pl.col("minutes") > 0)).height:
        warnings.append(
            f"{path}, line {some_of(bare['line'].cast(str).to_list())}: km is empty, so it is the "
            "straight line times travel.detour, where there are coordinates."
        )
    if needs_km and not has_km:
        warnings.append(
            f"{path} has no km column, so cost_per_km and max_km go by straight lines times "
            "travel.detour."
        )
    numbers = {name: i for i, name in enumerate(pl.concat([rows["from"], rows["to"]]).unique())}
    for name, courier, role in zip(
        bases.places.names.tolist(), bases.couriers, bases.roles, strict=True
    ):
        if name not in numbers:
            which = f"'{name}', the {role}" if name else f"the {role}"
            raise InputError(
                f"{path} has no row for {which} of {courier}. Add its rows, or name the {role} in "
                f"the {role}_id column of the couriers file."
            )
    origins, destinations = (
        rows[end].replace_strict(numbers, return_dtype=pl.Int64).to_numpy()
        for end in ("from", "to")
    )
    pairs = origins << 32 | destinations
    order = np.argsort(pairs)
    timed = rows.filter(pl.col("from") != pl.col("to")).select("from", "to", "minutes")
    digest = hashlib.sha256(timed.sort("from", "to").write_csv().encode()).hexdigest()
    return Matrix(
        batch,
        f"the matrix {digest[:8]}",
        numbers,
        pairs[order],
        rows["minutes"].fill_null(np.inf).to_numpy()[order],
        rows["km"].to_numpy()[order] if has_km else None,
        model.GreatCircle(settings.travel.speed_kmh, settings.travel.detour),
        needs_km,
        warnings,
    )
