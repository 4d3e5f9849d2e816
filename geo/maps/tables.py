"""From an extract's features to the tables that addresses are matched in and streets drawn from.

Names are stored as the map spells them, so that better matching needs no new map.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl
import shapely
from numpy.typing import NDArray

from rvrp.geo.maps.features import Features

_METRES_A_DEGREE = 111_195.0
_ROAD_STEP_METRES = 120.0
_NEIGHBOUR_METRES = 750.0  # so far a house's town and postcode say something of other houses
_DRAWN_TO_METRES = 2.0
_BATCH = 100_000


def tables_of(features: Features) -> dict[str, pl.DataFrame]:
    roads = _shapes(features.roads)
    return {
        "points": _points(features, roads),
        "towns": _towns(features),
        "aliases": pl.DataFrame(
            sorted(features.aliases), {"alias": pl.String, "street": pl.String}, orient="row"
        ),
        "streets": _drawn(features.roads["rank"], roads),
    }


def _points(features: Features, roads: Any) -> pl.DataFrame:
    """Each house, and points along each named road, with all that the map says of their town:
    `towns` and `postcode` from their own tags, the `areas` that they lie in, and what is `nearby`.
    """
    houses = features.houses.drop_nulls("street")
    is_named = features.roads["street"].is_not_null()
    along, road = _along(roads[is_named.to_numpy()])
    places = np.vstack([_centres(houses), along]).round(6)
    points = pl.concat(
        [
            houses.select("street", "number", pl.col("towns").replace("", None), "postcode"),
            features.roads.filter(is_named).select(pl.col("street").gather(road)),
        ],
        how="diagonal",
    ).with_columns(lon=places[:, 0], lat=places[:, 1])
    areas, postcodes = _areas_of(places, features.areas)
    points = points.with_columns(pl.col("postcode").fill_null(postcodes), areas=areas)
    flat = _in_metres(places, places)
    nearby = [_of_neighbours(flat, points["towns"]), *_of_places(flat, places, features.places)]
    return points.with_columns(
        nearby=pl.concat_str(nearby, separator="\n", ignore_nulls=True).replace("", None),
        nearby_postcode=_of_neighbours(flat, points["postcode"]),
    ).sort("street", maintain_order=True)


def _shapes(frame: pl.DataFrame) -> Any:
    return shapely.from_wkb(np.array(frame["shape"].to_list(), dtype=object))


def _centres(frame: pl.DataFrame) -> NDArray[np.float64]:
    parts = (shapely.centroid(_shapes(part)) for part in frame.iter_slices(_BATCH))
    return np.vstack([np.empty((0, 2)), *map(shapely.get_coordinates, parts)])


def _along(roads: Any) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    is_line = shapely.get_type_id(roads) == shapely.GeometryType.LINESTRING
    counts = is_line * (1 + shapely.length(roads) * _METRES_A_DEGREE // _ROAD_STEP_METRES)
    counts = counts.astype(np.intp)
    road = np.repeat(np.arange(len(roads)), counts)
    share = (np.arange(len(road)) - (counts.cumsum() - counts)[road] + 0.5) / counts[road]
    points = shapely.line_interpolate_point(roads[road], share, normalized=True)
    return shapely.get_coordinates(points), road


def _in_metres(places: NDArray[np.float64], region: NDArray[np.float64]) -> NDArray[np.float64]:
    latitude = np.radians(region[:, 1].mean()) if len(region) else 0.0
    flat: NDArray[np.float64] = places * [np.cos(latitude), 1.0] * _METRES_A_DEGREE
    return flat


def _areas_of(places: NDArray[np.float64], areas: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
    """For each place, the names of the areas that hold it, the smallest first, and its postcode."""
    areas = areas.sort("level", descending=True, maintain_order=True)
    order = np.argsort(places[:, 0])
    lons, lats = places[order].T
    held = [np.empty((0, 2), np.intp)]
    for number, shape in enumerate(_shapes(areas)):
        west, south, east, north = shape.bounds
        at = np.arange(*np.searchsorted(lons, [west, east]))
        at = at[(south <= lats[at]) & (lats[at] <= north)]
        shapely.prepare(shape)
        at = order[at[shapely.contains_xy(shape, lons[at], lats[at])]]
        held.append(np.column_stack([at, np.full(len(at), number)]))
    point, area = np.vstack(held).T
    found = areas.select(pl.col("names").list.first(), "postcode")[area].with_columns(point=point)
    found = found.group_by("point").agg(
        pl.col("names").drop_nulls().str.join("\n").replace("", None),
        pl.col("postcode").drop_nulls().first(),
    )
    everyone = pl.DataFrame({"point": np.arange(len(places))})
    found = everyone.join(found, on="point", how="left", maintain_order="left")
    return found["names"], found["postcode"]


def _nearest(
    asked: NDArray[np.float64], known: NDArray[np.float64], texts: pl.Series, metres: float
) -> pl.Series:
    """The text of the nearest known point, if there is one within reach."""
    found = pl.repeat(None, len(asked), dtype=pl.String, eager=True)
    tree = shapely.STRtree(shapely.points(known))
    for first in range(0, len(asked) if len(known) else 0, _BATCH):
        points = shapely.points(asked[first : first + _BATCH])
        who, nearest = tree.query_nearest(points, max_distance=metres, all_matches=False)
        found.scatter(first + who, texts.gather(nearest))
    return found


def _of_neighbours(flat: NDArray[np.float64], texts: pl.Series) -> pl.Series:
    """Fill in the text of points that have none from their neighbours."""
    lacks = texts.is_null().to_numpy()
    known = _thinned(flat, ~lacks, texts)
    found = _nearest(flat[lacks], flat[known], texts.gather(known), _NEIGHBOUR_METRES)
    return texts.clear(len(texts)).scatter(np.flatnonzero(lacks), found)


def _thinned(flat: NDArray[np.float64], among: NDArray[np.bool_], texts: pl.Series) -> Any:
    """Keep one point of each text in each square of 50 m, which is as good and much quicker."""
    cells = pl.DataFrame({"x": flat[:, 0] // 50, "y": flat[:, 1] // 50, "text": texts})
    return np.flatnonzero(among & cells.to_struct().is_first_distinct().to_numpy())


def _of_places(
    flat: NDArray[np.float64], region: NDArray[np.float64], places: pl.DataFrame
) -> Iterable[pl.Series]:
    """The nearest village, town or city; and the nearest of any kind, which may be a part of it."""
    cells, cell_of = np.unique(flat // 100, axis=0, return_inverse=True)
    for kind, metres in ((places.filter(pl.col("reach_km") >= 2.5), 15_000), (places, 1_500)):
        known, names = _in_metres(_centres(kind), region), kind["names"].list.first()
        yield _nearest(100 * cells + 50, known, names, metres).gather(cell_of.ravel())


def _towns(features: Features) -> pl.DataFrame:
    """One row for each place node, area and region, with all its names."""
    centres = _centres(features.places)
    regions = pl.DataFrame({"names": [[name] for name in sorted(features.regions)]}, strict=False)
    parts = (
        features.places.select(
            "names", "reach_km", kind=pl.lit("place"), lon=centres[:, 0], lat=centres[:, 1]
        ),
        features.areas.filter(pl.col("level") > 0).select("names", kind=pl.lit("area")),
        regions.select(pl.col("names").cast(pl.List(pl.String)), kind=pl.lit("region")),
    )
    return pl.concat(parts, how="diagonal")


def _drawn(ranks: pl.Series, roads: Any) -> pl.DataFrame:
    lines = shapely.simplify(roads, _DRAWN_TO_METRES / _METRES_A_DEGREE, preserve_topology=False)
    places, road = shapely.get_coordinates(lines, return_index=True)
    points = pl.DataFrame({"road": road, "rank": ranks.gather(road)})
    points = points.with_columns(lon=places[:, 0].round(5), lat=places[:, 1].round(5))
    drawn = points.group_by("road", "rank", maintain_order=True).agg(
        lons="lon",
        lats="lat",
        west=pl.min("lon"),
        east=pl.max("lon"),
        south=pl.min("lat"),
        north=pl.max("lat"),
    )
    return drawn.filter(pl.col("lons").list.len() > 1).drop("road")
