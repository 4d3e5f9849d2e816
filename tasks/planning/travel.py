"""The source of travel times that the settings ask for."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

import rvrp_model as model
from rvrp import InputError
from rvrp.geo.travel.map_roads import on_the_map
from rvrp.geo.travel.osrm import Osrm
from rvrp.geo.travel.osrm_client import NoTableError
from rvrp.geo.travel.terminals import Bases
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.workspace import Workspace

_Result = TypeVar("_Result")


def with_travel(
    workspace: Workspace, couriers: model.Fleet | Roster, work: Callable[[model.Travel], _Result]
) -> tuple[_Result, list[str]]:
    """The work's result and any warning. A fall-back starts it anew, so sources are never mixed.
    Of a roster, the depots and ends of all weekdays are checked."""
    fleet, bases = couriers.rows if isinstance(couriers, Roster) else couriers, bases_of(couriers)
    settings = workspace.settings.travel
    straight = model.GreatCircle(settings.speed_kmh, settings.detour)
    if settings.source == "matrix":
        from rvrp.tasks.ingestion.travel_matrix import read_matrix

        path, needs_km = workspace.root / settings.matrix_file, fleet.needs_kilometres
        matrix = read_matrix(path, bases, workspace.settings, needs_km=needs_km)
        return work(matrix), matrix.warnings
    if np.isnan(fleet.depots.lat + fleet.depots.lon).any():
        raise InputError(
            "A depot has no coordinates. Load the couriers again with depot_lat and depot_lon, or "
            'set travel.source = "matrix".'
        )
    for row in np.flatnonzero(np.isnan(bases.places.lat + bases.places.lon)):
        raise InputError(
            f"The end of {bases.couriers[row]}, '{bases.places.names[row]}', has no coordinates "
            "and is no courier's depot_id. Load the couriers again with end_lat and end_lon, or "
            'with ingest.unread = ["end_id"] if that column means something else.'
        )
    if settings.source == "straight":
        return work(straight), []
    if settings.source == "map":
        with on_the_map(workspace, fleet.depots) as streets:
            streets.require_on_road(bases)
            return work(streets), streets.warnings
    try:
        with Osrm(settings, workspace.road_cache, fleet.depots) as roads:
            roads.require_on_road(bases)
            return work(roads), roads.warnings
    except NoTableError as error:
        if not settings.fall_back:
            raise
        warning = f"{error.cause}, so this run fell back to straight lines."
    return work(straight), [warning]


def bases_of(couriers: model.Fleet | Roster) -> Bases:
    if isinstance(couriers, Roster):
        fleet, names = couriers.rows, [shift["courier_id"] for shift in couriers.shifts]
    else:
        fleet, names = couriers, list(couriers.couriers)
    roles = ["depot"] * len(names) + ["end"] * len(names)
    return Bases(model.Places.join(fleet.depots, fleet.ends), names * 2, roles)
