"""Reading an extract's houses, roads and towns with pyosmium."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import osmium
import polars as pl
from osmium import filter as only
from osmium.geom import WKBFactory

# How far from its node a place's name may be meant, in kilometres.
REACH_KM = {
    **{"city": 15.0, "municipality": 8.0, "town": 5.0, "borough": 5.0, "village": 2.5},
    **{"suburb": 2.5, "quarter": 1.5, "hamlet": 1.0, "neighbourhood": 1.0},
}
_REGIONS = {"country", "state", "region", "province", "county"}
_LOWEST_REGION = 6  # an admin_level
# The roads that are drawn, by weight: 0 is the heaviest.
_RANKS = {
    kind: rank
    for rank, kinds in enumerate(
        (
            "motorway trunk primary secondary motorway_link trunk_link primary_link secondary_link",
            "tertiary tertiary_link unclassified residential living_street pedestrian road",
            "service track cycleway footway path steps",
        )
    )
    for kind in kinds.split()
}
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "loc_name", "int_name")
_NO_NAMES = ("name:etymology", "name:pronunciation", "name:signed", "name:prefix", "name:suffix")
_TOWN_TAGS = ("addr:city", "addr:town", "addr:village", "addr:suburb", "addr:hamlet")
_TEXTS = pl.List(pl.String)
_SCHEMAS: dict[str, dict[str, Any]] = {
    "houses": dict.fromkeys(("id", "street", "number", "towns", "postcode"), pl.String),
    "roads": {"street": pl.String, "rank": pl.Int8},
    "places": {"names": _TEXTS, "reach_km": pl.Float64},
    "areas": {"names": _TEXTS, "postcode": pl.String, "level": pl.Int8},
}
_BATCH = 50_000


class _Rows:
    """Collects rows into frames in small batches, since tuples take several times the memory."""

    def __init__(self, name: str) -> None:
        self._schema = _SCHEMAS[name] | {"shape": pl.String}
        self._rows: list[tuple[Any, ...]] = []
        self._frames: list[pl.DataFrame] = []

    def add(self, *row: object) -> None:
        self._rows.append(row)
        if len(self._rows) == _BATCH:
            self._flush()

    def _flush(self) -> None:
        frame = pl.DataFrame(self._rows, self._schema, orient="row")
        self._frames.append(frame.with_columns(pl.col("shape").str.decode("hex")))
        self._rows = []

    def frame(self) -> pl.DataFrame:
        self._flush()
        return pl.concat(self._frames).drop_nulls("shape")


@dataclass(frozen=True, eq=False)
class Features:
    """An extract's houses, roads and towns.

    Each `shape` is well-known binary. Several `towns` are separated by line feeds.
    """

    houses: pl.DataFrame
    roads: pl.DataFrame
    places: pl.DataFrame
    areas: pl.DataFrame
    aliases: set[tuple[str, str]]  # another name of a street, and its own
    regions: set[str]  # their names, even where the extract has only a part of their border
    generator: str


@dataclass(eq=False)
class _Reader:
    rows: dict[str, _Rows] = field(default_factory=lambda: {n: _Rows(n) for n in _SCHEMAS})
    aliases: set[tuple[str, str]] = field(default_factory=set)
    regions: set[str] = field(default_factory=set)
    streets_of: dict[str, str] = field(default_factory=dict)  # by a house's id, from relations
    shapes: WKBFactory = field(default_factory=WKBFactory)

    def node(self, node: Any) -> None:
        tags = node.tags
        if "addr:housenumber" in tags:
            self._house(f"n{node.id}", tags, _shape(self.shapes.create_point, node))
        if (kind := tags.get("place")) in REACH_KM and "name" in tags:
            shape = _shape(self.shapes.create_point, node)
            self.rows["places"].add(_names(tags), REACH_KM[kind], shape)
        elif kind in _REGIONS:
            self.regions.update(_names(tags))

    def way(self, way: Any) -> None:
        tags = way.tags
        if "addr:housenumber" in tags:
            self._house(f"w{way.id}", tags, self._line(way))
        if (rank := _RANKS.get(tags.get("highway"))) is not None:
            self.rows["roads"].add(name := tags.get("name"), rank, self._line(way))
            if name:
                self.aliases.update((other, name) for other in _names(tags)[1:])

    def relation(self, relation: Any) -> None:
        tags = relation.tags
        if tags.get("type") in ("associatedStreet", "street") and (name := tags.get("name")):
            houses = (m for m in relation.members if m.role in ("house", "address"))
            self.streets_of.update((f"{house.type}{house.ref}", name) for house in houses)
        elif 0 < _level(tags) <= _LOWEST_REGION:
            self.regions.update(_names(tags))

    def area(self, area: Any) -> None:
        tags = area.tags
        if "addr:housenumber" in tags and not area.from_way():
            self._house(f"r{area.orig_id()}", tags, _shape(self.shapes.create_multipolygon, area))
        elif "boundary" in tags or "place" in tags:
            level = _level(tags) or 9 * (tags.get("place") in REACH_KM)
            postcode = tags.get("postal_code") if tags.get("boundary") == "postal_code" else None
            if (names := _names(tags) if level else []) or postcode:
                shape = _shape(self.shapes.create_multipolygon, area)
                self.rows["areas"].add(names, postcode, level, shape)

    def _house(self, key: str, tags: Any, shape: str | None) -> None:
        street = tags.get("addr:street") or tags.get("addr:place")
        towns = "\n".join(filter(None, map(tags.get, _TOWN_TAGS)))
        number, postcode = tags["addr:housenumber"], tags.get("addr:postcode")
        self.rows["houses"].add(None if street else key, street, number, towns, postcode, shape)

    def _line(self, way: Any) -> str | None:
        """A way's shape.

        Where the extract's edge has cut nodes off, one that is left stands for it.
        """
        if line := _shape(self.shapes.create_linestring, way):
            return line
        known = [node.location for node in way.nodes if node.location.valid()]
        return _shape(self.shapes.create_point, known[len(known) // 2]) if known else None


def read_features(path: Path, on_kind: Callable[[str], None]) -> Features:
    """Read an extract, and call `on_kind` as it turns from nodes to ways and to relations.

    osmium raises RuntimeError or ValueError for a broken file.
    """
    reader, last = _Reader(), ""
    wanted = only.KeyFilter("addr:housenumber", "highway", "place", "boundary", "type")
    of_nodes = only.KeyFilter("addr:housenumber", "place")
    of_nodes.enable_for(osmium.osm.NODE)
    file = osmium.FileProcessor(path).with_areas(only.KeyFilter("addr:housenumber", "boundary"))
    handlers = {"n": reader.node, "w": reader.way, "r": reader.relation, "a": reader.area}
    for thing in file.with_filter(wanted).with_filter(of_nodes):
        handlers[kind := thing.type_str()](thing)
        if kind not in (last, "a"):
            on_kind(last := kind)
    frames = {name: rows.frame() for name, rows in reader.rows.items()}
    of_relation = pl.col("id").replace_strict(
        reader.streets_of, default=None, return_dtype=pl.String
    )
    frames["houses"] = frames["houses"].with_columns(pl.col("street").fill_null(of_relation))
    generator = file.header.get("generator")
    return Features(**frames, aliases=reader.aliases, regions=reader.regions, generator=generator)


def _shape(create: Callable[[Any], str], thing: Any) -> str | None:
    try:
        return create(thing)
    except (RuntimeError, osmium.InvalidLocationError):
        return None


def _level(tags: Any) -> int:
    level = tags.get("admin_level", "") if tags.get("boundary") == "administrative" else ""
    return int(level) if level.isdecimal() and len(level) < 3 else 0


def _names(tags: Any) -> list[str]:
    """A feature's names: its own first, and then translations and alternatives."""
    if "name" not in tags:
        return []
    others = (
        value
        for key, value in tags
        if key in _OTHER_NAMES or (key.startswith("name:") and not key.startswith(_NO_NAMES))
    )
    return list(dict.fromkeys([tags["name"], *(n for value in others for n in value.split(";"))]))
