"""Travel on the workspace's own map, by an OSRM that is started for the work."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rvrp_model as model
from rvrp import TransientError
from rvrp.geo.maps.osrm_programs import find_programs
from rvrp.geo.maps.osrm_server import serving
from rvrp.geo.maps.stored import required_map
from rvrp.geo.travel.osrm import Osrm, points_of
from rvrp.geo.travel.osrm_client import NoTableError
from rvrp.tasks.workspace import Workspace

Path = list[tuple[float, float]]  # longitudes and latitudes
_TABLE_SIZE, _TIMEOUT_SECONDS = 1000, 600.0
_MOST_WAYPOINTS = 400
_WORTH_A_WORD_METRES = 20.0
# A table lets a courier turn at a stop, so the drawn route must too.
_WITH_STREETS = "overview=false&steps=true&geometries=geojson&continue_straight=false"


class Roads(Osrm):
    def is_off_road(self, places: model.Places) -> NDArray[np.bool_]:
        """Which places are too far from any road. One on a cut-off road is unreachable instead."""
        is_far = super().is_off_road(places)
        for row in np.flatnonzero(is_far):
            is_far[row] = self._to_any_road(places, row) > self._settings.max_snap_metres
        return is_far

    def cut_off(self, places: model.Places) -> dict[int, float]:
        """By row, the metres to the network of those that have a nearer road, which is not joined
        to it. OSRM silently takes the network's nearest road for them."""
        metres = self.snap_metres(places)
        return {
            int(row): float(metres[row])
            for row in np.flatnonzero(metres > _WORTH_A_WORD_METRES)
            if self._to_any_road(places, row)
            < min(metres[row] - _WORTH_A_WORD_METRES, self._settings.max_snap_metres)
        }

    def paths(self, places: model.Places) -> list[Path | None]:
        """The streets from each place to the next, or None where OSRM finds no route."""
        points, paths = points_of(places), []
        for first in range(0, len(points) - 1, _MOST_WAYPOINTS):
            paths += self._paths(points[first : first + _MOST_WAYPOINTS + 1])
        return paths

    def _paths(self, points: list[str]) -> list[Path | None]:
        if answer := self._client.ask("route", points, _WITH_STREETS):
            return [_path_of(leg) for leg in answer["routes"][0]["legs"]]
        if len(points) == 2:
            return [None]
        middle = len(points) // 2
        return self._paths(points[: middle + 1]) + self._paths(points[middle:])

    def _to_any_road(self, places: model.Places, row: np.intp) -> float:
        answer = self._client.ask("nearest", points_of(places.take(np.array([row]))), "number=1")
        return float(answer["waypoints"][0]["distance"]) if answer else np.inf


def _path_of(leg: dict[str, Any]) -> Path:
    points = (
        (float(x), float(y)) for step in leg["steps"] for x, y in step["geometry"]["coordinates"]
    )
    return [point for point, _ in groupby(points)]


@contextmanager
def on_the_map(workspace: Workspace, depots: model.Places) -> Iterator[Roads]:
    source, programs = required_map(workspace), find_programs(workspace)
    with serving(programs, source, _TABLE_SIZE) as url:
        ours = {
            "osrm_url": url,
            "osrm_table_size": _TABLE_SIZE,
            "osrm_timeout_seconds": _TIMEOUT_SECONDS,
        }
        settings, cache = workspace.settings.travel.model_copy(update=ours), workspace.road_cache
        try:
            with Roads(settings, cache, depots, name=source.name, key=source.folder.name) as roads:
                yield roads
        except NoTableError as error:
            raise TransientError(
                "The OSRM that was started for the map stopped answering, perhaps for lack of "
                "memory. Run the command again."
            ) from error
