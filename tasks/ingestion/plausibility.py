"""Whether readable rows make sense beside the depots and the customers already known."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from rvrp.tasks.ingestion.geocode_rows import Placer
from rvrp.tasks.ingestion.reading.values import LONG_SERVICE_MINUTES
from rvrp.tasks.workspace import counted, some_of

_MOVED_KM = 0.5  # less is taken for the jitter of a geocoder or a GPS


@dataclass(frozen=True, eq=False)
class IngestContext:
    depots: list[tuple[float, float]] = field(default_factory=list)
    has_night_shift: bool = False
    customers: pl.DataFrame | None = None  # customer_id, and the lat and lon last seen
    couriers: list[str] = field(default_factory=list)
    skills: list[str] = field(default_factory=list)
    is_day_given: bool = False  # by the user, so that it beats a column known only by its words
    has_pickups: bool = False
    placer: Placer | None = None  # without one, addresses are not read


def kilometres(lat: pl.Expr, lon: pl.Expr, to_lat: pl.Expr, to_lon: pl.Expr) -> pl.Expr:
    cosine = lat.radians().sin() * to_lat.radians().sin()
    cosine += lat.radians().cos() * to_lat.radians().cos() * (lon - to_lon).radians().cos()
    return 6371 * cosine.clip(-1, 1).arccos()


def misplaced(rows: pl.DataFrame, context: IngestContext, most_km: float) -> pl.Series:
    """For each request, why its place cannot be meant as it stands, or null."""
    lat, lon = pl.col("lat"), pl.col("lon")
    is_zero = (lat == 0) & (lon == 0)
    centres, of = context.depots, "every depot"
    if not centres:
        located = rows.filter(lat.is_between(-90, 90) & lon.is_between(-180, 180) & ~is_zero)
        centres = located.select(lat.median(), lon.median()).rows() if located.height >= 5 else []
        of = "the other requests"

    def is_far(lat: pl.Expr, lon: pl.Expr) -> pl.Expr:
        apart = [kilometres(lat, lon, pl.lit(a), pl.lit(b)) > most_km for a, b in centres]
        return pl.all_horizontal(apart) if apart else lat.abs() > 90

    swapped = "lat and lon look swapped, here or in the couriers file (see ingest.columns)"
    far = f"it lies over {most_km:g} km from {of}; correct it, or raise ingest.max_km_from_depot"
    reason = (
        pl.when(is_zero)
        .then(pl.lit("(0, 0) is what a failed address look-up gives; fill in the coordinates"))
        .when(is_far(lat, lon) & ~is_far(lon, lat))
        .then(pl.lit(swapped))
        .when(is_far(lat, lon) & (lat.abs() <= 90) & (lon.abs() <= 180))
        .then(pl.lit(far))
    )
    return rows.select(reason).to_series()


def request_warnings(
    rows: pl.DataFrame, context: IngestContext, unit_is_set: bool
) -> Iterator[str]:
    places = rows.sort("date", "line").select("customer_id", "lat", "lon", "line")
    if context.customers is not None:
        places = pl.concat([context.customers, places], how="diagonal")
    before = (pl.col(name).shift().over("customer_id") for name in ("lat", "lon"))
    places = places.with_columns(km=kilometres(pl.col("lat"), pl.col("lon"), *before))
    if (moved := places.filter(pl.col("km") > _MOVED_KM)).height:
        first = moved.row(0, named=True)
        yield (
            f"line {first['line']}: customer {first['customer_id']} is {first['km']:.1f} km from "
            f"where it was before ({counted(moved['customer_id'].n_unique(), 'customer')} moved). "
            "Each request is served at its own place, and plans use the latest."
        )
    long = rows.filter(pl.col("service_minutes") >= LONG_SERVICE_MINUTES)
    if long.height > rows.height / 2 and not unit_is_set:
        yield (
            f"line {long['line'][0]}: most service times are an hour or more. If they are seconds, "
            'set ingest.service_unit = "seconds" and load the file again.'
        )


def courier_warnings(rows: pl.DataFrame) -> Iterator[str]:
    nights = rows.filter(pl.col("shift_end") < pl.col("shift_start"))
    for line, courier in nights.select("line", "courier_id").head(1).rows():
        yield f"line {line}: {courier}'s shift ends before it starts, so it runs over midnight."
    has_end = pl.coalesce("end_id", pl.col("end_lat").cast(pl.String)).is_not_null()
    for line, courier in rows.filter(has_end, ~pl.col("returns"))["line", "courier_id"][:1].rows():
        yield f"line {line}: returns is no, so {courier} ends at the last stop and not at its end."
    has_costs = pl.any_horizontal(pl.col("fixed_cost", "cost_per_km", "cost_per_hour") > 0)
    if 0 < (free := rows.filter(~has_costs.fill_null(False))).height < rows.height:
        yield (
            f"line {free['line'][0]}: no costs are given for "
            f"{some_of(free['courier_id'].unique(maintain_order=True).to_list(), 10)}. Beside the "
            "others they count as free, and get the work first. Give costs for all, or for none."
        )
