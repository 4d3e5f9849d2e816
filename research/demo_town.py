"""Synthetic streets and addresses for the demo's places, as an OpenStreetMap file."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from rvrp.geo.maps.prepare import SYNTHETIC

_TOWN, _POSTCODE = "Sampleton", "10000"
_BLOCK_DEGREES = 0.003  # north to south; about 330 m
_NUMBERS_A_BLOCK, _BLOCKS_BETWEEN_MAIN_ROADS = 60, 4
_TREES = "Alder Birch Cedar Elder Hazel Juniper Larch Maple Poplar Rowan Spruce Willow"
_SIDES = ("Street", "Road", "Lane", "Way", "Terrace", "Crescent")


class Town:
    """Streets with trees' names from west to east, joined by numbered avenues."""

    def __init__(self, places: pl.DataFrame) -> None:
        places = places.select("lat", "lon").unique().sort("lat", "lon")
        degrees = places.to_numpy()
        self._step = _BLOCK_DEGREES / np.array([1, math.cos(math.radians(degrees[0, 0]))])
        self._corner = degrees.min(axis=0) - self._step / 2
        blocks = (degrees - self._corner) / self._step
        self._size = np.ceil(blocks.max(axis=0)).astype(int) + 1
        taken: set[tuple[str, int]] = set()
        houses = [_house(north, east, taken) for north, east in blocks.tolist()]
        self._houses = places.hstack(pl.DataFrame(houses, ["street", "number"], orient="row"))

    def with_addresses(self, table: pl.DataFrame, prefix: str = "") -> pl.DataFrame:
        """Replace each row's coordinates by an address."""
        lat, lon = f"{prefix}lat", f"{prefix}lon"
        address = pl.format(f"{{}} {{}}, {_TOWN}", "number", "street").alias(f"{prefix}address")
        known = self._houses.select(address, pl.col("lat").alias(lat), pl.col("lon").alias(lon))
        table = table.join(known, on=[lat, lon], maintain_order="left")
        return table.drop(lat, lon)

    def as_osm(self) -> str:
        return "\n".join(
            [f'<osm version="0.6" generator="{SYNTHETIC}">', *self._parts(), "</osm>\n"]
        )

    def _parts(self) -> Iterator[str]:
        crossings = 1 + np.arange(self._size.prod()).reshape(self._size)
        for at, node in np.ndenumerate(crossings):
            lat, lon = self._corner + self._step * at
            yield _node(node, lat, lon, {})
        for node, (lat, lon, street, number) in enumerate(self._houses.rows(), crossings.size + 1):
            tags = {"street": street, "housenumber": number, "postcode": _POSTCODE, "city": _TOWN}
            yield _node(node, lat, lon, {f"addr:{key}": value for key, value in tags.items()})
        roads = [(_street(n), n, own) for n, own in enumerate(crossings)]
        for n, own in enumerate(crossings.T):  # OSRM is several times slower on a full grid
            starts = range(n % 3, len(own) - 1, 3)
            parts = [own[at : at + 2] for at in starts] if n % _BLOCKS_BETWEEN_MAIN_ROADS else [own]
            roads += [(_avenue(n), n, part) for part in parts]
        for way, (name, number, nodes) in enumerate(roads, 1):
            is_main = not number % _BLOCKS_BETWEEN_MAIN_ROADS
            kind, speed = ("secondary", "50 mph") if is_main else ("residential", "35 mph")
            tags = {"highway": kind, "name": name, "maxspeed": speed}
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            yield f'<way id="{way}" version="1">{refs}{_tags(tags)}</way>'


def _house(north: float, east: float, taken: set[tuple[str, int]]) -> tuple[str, int]:
    """A house on the nearest street, with odd numbers on one side."""
    name = _street(round(north))
    number = 2 * round(east * _NUMBERS_A_BLOCK / 2) + 1 + (north > round(north))
    while (name, number) in taken:
        number += 2
    taken.add((name, number))
    return name, number


def _street(row: int) -> str:
    side, tree = divmod(row, len(trees := _TREES.split()))
    return f"{trees[tree]} {_SIDES[side]}"


def _avenue(column: int) -> str:
    number = column + 1
    ending = "th" if 10 < number < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending} Avenue"


def _node(node: int, lat: float, lon: float, tags: dict[str, object]) -> str:
    return f'<node id="{node}" version="1" lat="{lat:.6f}" lon="{lon:.6f}">{_tags(tags)}</node>'


def _tags(tags: dict[str, object]) -> str:
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
