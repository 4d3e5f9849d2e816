"""Road travel times and distances from OSRM's table service."""

import sqlite3
import threading
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

import rvrp_model as model
from rvrp import InputError, TransientError
from rvrp.geo.travel.cache import PairCache
from rvrp.geo.travel.osrm_client import OsrmClient
from rvrp.geo.travel.terminals import Bases
from rvrp.tasks.workspace import TravelSettings

_PROBES = 25
_NO_DISTANCES = (
    "OSRM gave no distances, so kilometres are straight lines times travel.detour. Once the server "
    "gives them, delete .rvrp/osrm-cache.sqlite."
)


class Osrm:
    """Travel times from an OSRM server.

    A `key` stands for the server and its map in the cache. Without one, the server is asked at the
    start whether its map is still the same, and `name` follows the answer.
    """

    def __init__(
        self,
        settings: TravelSettings,
        cache: Path,
        depots: model.Places,
        name: str = "OSRM",
        key: str = "",
    ) -> None:
        self._settings, self._cache_path, self.name, self._key = settings, cache, name, key
        # OSRM snaps to a cut-off patch of road only if all of a request's points lie on it. With
        # a depot in every request, a stop's snap does not depend on what else is asked.
        self._depot = min(points_of(depots))
        self._lock = threading.Lock()  # days run in threads, and would ask for the same pairs
        self.warnings: list[str] = []

    def __enter__(self) -> Self:
        self._client = OsrmClient(self._settings)
        try:
            self._cache = PairCache(self._cache_path, self._key or self._client.service)
            if not self._key:
                now = self._client.fingerprint(_around(self._depot)[: self._client.tile_size])
                self.name = f"the OSRM map {self._cache.for_map(now)}".strip()
        except sqlite3.Error as error:
            self._client.close()
            raise self._cache_error(error) from error
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._client.close()
        self._cache.close()
        if isinstance(error, sqlite3.Error):
            raise self._cache_error(error) from error

    def minutes(self, origins: model.Places, destinations: model.Places) -> NDArray[np.float64]:
        starts, start_of = np.unique(points_of(origins), return_inverse=True)
        ends, end_of = np.unique(points_of(destinations), return_inverse=True)
        with self._lock:
            start_ids, end_ids = self._cache.ids(starts.tolist()), self._cache.ids(ends.tolist())
            minutes = self._cache.read(start_ids, end_ids)
            for rows, columns in self._blocks(np.isnan(minutes)):
                block, km, snaps = self._ask_in_tiles(starts[rows].tolist(), ends[columns].tolist())
                ids = [*start_ids[rows].tolist(), *end_ids[columns].tolist()]
                self._cache.write(
                    start_ids[rows], end_ids[columns], block, km, dict(zip(ids, snaps, strict=True))
                )
                minutes[np.ix_(rows, columns)] = block
            limit = self._settings.max_snap_metres
            minutes[self._cache.snap_metres(start_ids) > limit] = np.inf
            minutes[:, self._cache.snap_metres(end_ids) > limit] = np.inf
        return minutes[np.ix_(start_of, end_of)]

    def kilometres(self, origins: model.Places, destinations: model.Places) -> NDArray[np.float64]:
        """The road distances, or straight lines where the server gives none."""
        km = self._cached_km(origins, destinations)
        if np.isnan(km).any():
            has_way = np.isfinite(self.minutes(origins, destinations))
            km = self._cached_km(origins, destinations)
            if (np.isnan(km) & has_way).any():
                self.warnings = [_NO_DISTANCES]
            straight = model.GreatCircle(self._settings.speed_kmh, self._settings.detour)
            km = np.where(np.isnan(km), straight.kilometres(origins, destinations), km)
        return km

    def _cached_km(self, origins: model.Places, destinations: model.Places) -> NDArray[np.float64]:
        with self._lock:
            ids = self._cache.ids(points_of(origins) + points_of(destinations))
            return self._cache.read(ids[: len(origins)], ids[len(origins) :], "km")

    def snap_metres(self, places: model.Places) -> NDArray[np.float64]:
        """Each place's distance from its road. Call `minutes` for these places first."""
        with self._lock:
            return self._cache.snap_metres(self._cache.ids(points_of(places)))

    def is_off_road(self, places: model.Places) -> NDArray[np.bool_]:
        return self.snap_metres(places) > self._settings.max_snap_metres

    def require_on_road(self, bases: Bases) -> None:
        self.minutes(bases.places, bases.places)
        for row in np.flatnonzero(self.snap_metres(bases.places) > self._settings.max_snap_metres):
            raise InputError(
                f"The {bases.roles[row]} of {bases.couriers[row]} is too far from any road on "
                "OSRM's map. Check its coordinates, or raise travel.max_snap_metres."
            )

    def _blocks(
        self, missing: NDArray[np.bool_]
    ) -> list[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """Cover the missing pairs with rectangles that hold few known pairs.

        New points lack whole rows, and the others mostly lack the new points' columns, so the two
        are asked for apart.
        """
        is_new, size = missing.all(axis=1), self._client.tile_size
        kinds = np.flatnonzero(is_new), np.flatnonzero(~is_new & missing.any(axis=1))
        bands = [rows[at : at + size] for rows in kinds for at in range(0, len(rows), size)]
        return [(rows, np.flatnonzero(missing[rows].any(axis=0))) for rows in bands if missing.size]

    def _ask_in_tiles(
        self, starts: list[str], ends: list[str]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64], list[float]]:
        size = self._client.tile_size
        tiles = [ends[at : at + size] for at in range(0, len(ends), size)]
        tables = [self._client.table(starts, tile, self._depot) for tile in tiles]
        seconds = np.hstack([np.array(table["durations"], dtype=float) for table in tables])
        points = [*tables[0]["sources"], *(p for table in tables for p in table["destinations"])]
        minutes = np.where(np.isnan(seconds), np.inf, np.maximum(seconds, 0) / 60)
        metres = [
            np.array(table.get("distances") or np.full((len(starts), len(tile)), np.nan), float)
            for table, tile in zip(tables, tiles, strict=True)
        ]
        return (
            minutes,
            np.maximum(np.hstack(metres), 0) / 1000,
            [point["distance"] for point in points],
        )

    def _cache_error(self, error: sqlite3.Error) -> TransientError:
        return TransientError(
            f"Could not use {self._cache_path}: {error}. Free some disk space, or delete that file."
        )


def _around(depot: str) -> list[str]:
    """Fixed points on a spiral from the depot, out to about 30 km."""
    (lon, lat), turns = map(float, depot.split(",")), np.arange(_PROBES)
    spiral = 0.3 * (turns / _PROBES) ** 2 * np.exp(2.4j * turns)
    lats, lons = (lat + spiral.real).clip(-85, 85), (lon + spiral.imag).clip(-180, 180)
    return points_of(model.Places(turns.astype(str), lats, lons))


def points_of(places: model.Places) -> list[str]:
    return [f"{lon:.6f},{lat:.6f}" for lon, lat in zip(places.lon, places.lat, strict=True)]
