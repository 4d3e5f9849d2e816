"""The source of travel times that the settings ask for."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

import rvrp_model as model
from rvrp import InputError
from rvrp.tasks._inputs.travel.osrm import Osrm
from rvrp.tasks._inputs.travel.osrm_client import NoTableError
from rvrp.tasks._workspace import Workspace

_Result = TypeVar("_Result")


def with_travel(
    workspace: Workspace, fleet: model.Fleet, work: Callable[[model.Travel], _Result]
) -> tuple[_Result, list[str]]:
    """The work's result and any warning. A fall-back starts it anew, so sources are never mixed."""
    settings = workspace.settings.travel
    straight = model.GreatCircle(settings.speed_kmh, settings.detour)
    if settings.source == "matrix":
        from rvrp.tasks._inputs.travel.matrix import read_matrix

        matrix, warnings = read_matrix(
            workspace.root / settings.matrix_file, fleet, workspace.settings
        )
        return work(matrix), warnings
    if np.isnan(fleet.depots.lat + fleet.depots.lon).any():
        raise InputError(
            "A depot has no coordinates. Load the couriers again with depot_lat and depot_lon, or "
            'set travel.source = "matrix".'
        )
    if settings.source == "straight":
        return work(straight), []
    try:
        with Osrm(settings, workspace.private / "osrm-cache.sqlite", fleet.depots) as roads:
            roads.require_on_road(fleet)
            return work(roads), []
    except NoTableError as error:
        if not settings.fall_back:
            raise
        warning = f"{error.cause}, so this run fell back to straight lines."
    return work(straight), [warning]
