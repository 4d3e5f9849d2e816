"""Streets for the report and the exports: those that routes follow, and those behind them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain, groupby, pairwise
from typing import Any

import polars as pl

from rvrp.geo.maps.stored import OSM_CREDIT, StoredMap
from rvrp.sql.warehouse import Warehouse

Point = tuple[float | None, float | None]  # longitude and latitude
ODBL_URL = "https://opendatacommons.org/licenses/odbl/1-0/"
_MOST_POINTS = 150_000  # more would make the report slow to open
_MARGIN_DEGREES = 0.02
_UNITS_A_DEGREE = 100_000


@dataclass(frozen=True, eq=False)
class Legs:
    by_route: dict[tuple[Any, ...], pl.DataFrame]
    credit: str = OSM_CREDIT

    @property
    def is_openstreetmap(self) -> bool:
        return self.credit == OSM_CREDIT

    @property
    def attribution(self) -> str:
        licence = f", under the Open Database License (ODbL): {ODBL_URL}"
        return f"Streets {self.credit}{licence if self.is_openstreetmap else ''}"

    def of(self, route: Mapping[str, Any]) -> pl.DataFrame | None:
        return self.by_route.get((route["date"], route["courier_id"]))

    def along(self, route: Mapping[str, Any], waypoints: Sequence[Point]) -> list[Point]:
        """The streets that pass the waypoints. A leg whose streets are not known is straight."""
        if (legs := self.of(route)) is None:
            return list(waypoints)
        streets = {leg: list(zip(x, y, strict=True)) for leg, x, y in legs.iter_rows()}
        parts = (streets.get(leg, ends) for leg, ends in enumerate(pairwise(waypoints)))
        path = [point for point, _ in groupby(chain.from_iterable(parts))]
        return path if len(path) > 1 else 2 * path

    def packed(self, route: Mapping[str, Any]) -> dict[int, list[int]]:
        legs = self.of(route)
        return {} if legs is None else dict(zip(legs["leg"], _packed(legs), strict=True))


def read_legs(warehouse: Warehouse, period: Mapping[str, date | None]) -> Legs:
    legs = warehouse.frame("publishing/route_legs.sql", **period)
    return Legs(legs.partition_by("date", "courier_id", as_dict=True, include_key=False))


def background(source: StoredMap, lats: Sequence[float], lons: Sequence[float]) -> dict[str, Any]:
    """The streets around those places by rank, less the lesser ranks if there are too many."""
    north_south = _MARGIN_DEGREES + 0.2 * max(max(lats) - min(lats), max(lons) - min(lons))
    east_west = 2 * north_south / max(0.2, math.cos(math.radians(lats[0])))  # the map is wide
    streets = pl.read_parquet(source.table("streets").read_bytes()).filter(
        pl.col("east") >= min(lons) - east_west,
        pl.col("west") <= max(lons) + east_west,
        pl.col("north") >= min(lats) - north_south,
        pl.col("south") <= max(lats) + north_south,
    )
    ranks, room = [], _MOST_POINTS
    for rank in range(3):
        own = streets.filter(rank=rank)
        if (room := room - int(own["lons"].list.len().sum())) >= 0 or not rank:
            ranks.append(_packed(own))
    return {"ranks": ranks, "credit": source.credit}


def _packed(lines: pl.DataFrame) -> list[list[int]]:
    """Encode each line's longitudes and latitudes as whole steps, which takes a third the space."""
    units = (pl.element() * _UNITS_A_DEGREE).round().cast(pl.Int32)
    steps = (pl.col(name).list.eval(units - units.shift(fill_value=0)) for name in ("lons", "lats"))
    packed: list[list[int]] = lines.select(pl.concat_list(steps)).to_series().to_list()
    return packed
