"""Whether places make sense beside the depots."""

import polars as pl


def kilometres(lat: pl.Expr, lon: pl.Expr, to_lat: pl.Expr, to_lon: pl.Expr) -> pl.Expr:
    cosine = lat.radians().sin() * to_lat.radians().sin()
    cosine += lat.radians().cos() * to_lat.radians().cos() * (lon - to_lon).radians().cos()
    return 6371 * cosine.clip(-1, 1).arccos()


def place_as_customer(lat: str, lon: str) -> pl.Expr:
    return pl.format("{},{}", pl.col(lat).round(4), pl.col(lon).round(4))


def misplaced(points: pl.DataFrame, depots: list[tuple[float, float]], most_km: float) -> pl.Series:
    """For each lat and lon, why the place cannot be meant as it stands, or null."""
    lat, lon = pl.col("lat"), pl.col("lon")
    is_somewhere = (lat.abs() <= 180) & (lon.abs() <= 180) & ((lat != 0) | (lon != 0))
    centres, of = depots, "every depot"
    if not centres:
        located = points.filter(is_somewhere, lat.abs() <= 90)
        centres = located.select(lat.median(), lon.median()).rows() if located.height >= 5 else []
        of = "the other rows"

    def is_far(lat: pl.Expr, lon: pl.Expr) -> pl.Expr:
        apart = [kilometres(lat, lon, pl.lit(a), pl.lit(b)) > most_km for a, b in centres]
        return pl.all_horizontal(apart) if apart else lat.abs() > 90

    swapped = "lat and lon look swapped, here or in the couriers file (see ingest.columns)"
    far = f"it lies over {most_km:g} km from {of}; correct it, or raise ingest.max_km_from_depot"
    reason = (
        pl.when(~is_far(lon, lat)).then(pl.lit(swapped)).when(lat.abs() <= 90).then(pl.lit(far))
    )
    return points.select(pl.when(is_somewhere & is_far(lat, lon)).then(reason)).to_series()
