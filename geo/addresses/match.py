"""What a look-up of an address gives."""

import math
import shlex
from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

import polars as pl

Quality = Literal["exact", "close", "rough", "ambiguous", "unknown"]
QUALITIES: tuple[Quality, ...] = get_args(Quality)  # the best first
Source = Literal["correction", "known", "map", "geocoder"]
SAME_PLACE_METRES = 250.0


class Point(NamedTuple):
    lat: float
    lon: float

    def metres_to(self, other: "Point") -> float:
        east = (self.lon - other.lon) * math.cos(math.radians(self.lat))
        return 111_195 * math.hypot(self.lat - other.lat, east)

    def __str__(self) -> str:
        return f"{self.lat:.6f} {self.lon:.6f}"


class Match(NamedTuple):
    quality: Quality
    source: Source | None = None
    point: Point | None = None
    matched: str | None = None  # the address as its source spells it
    note: str | None = None  # what was assumed, or why there is no place
    candidates: tuple[str, ...] = ()


def candidate(name: str, point: Point) -> str:
    """Describe a candidate, with the coordinates that rvrp locate takes."""
    return f"{name} ({point})"


def why_unplaced(address: str, match: Match) -> str:
    offered = f" Nearest: {'; '.join(match.candidates)}." if match.candidates else ""
    return (
        f"the address cannot be placed: {match.note}.{offered} Correct it in the file, or run: "
        f"rvrp locate {shlex.quote(address)} LAT LON"
    )


def as_frame(matches: Iterable[Match]) -> pl.DataFrame:
    rows = [
        (
            *(m.point or (None, None)),
            m.source,
            m.quality,
            m.matched,
            m.note,
            list(m.candidates) or None,
        )
        for m in matches
    ]
    texts = dict.fromkeys(("source", "quality", "matched", "note"), pl.String())
    schema = {"lat": pl.Float64(), "lon": pl.Float64(), **texts, "candidates": pl.List(pl.String)}
    return pl.DataFrame(rows, schema, orient="row")
