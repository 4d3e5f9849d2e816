"""The columns that exported stops gain where trips, pick-ups, pairs and the like are in use."""

from collections.abc import Mapping

import polars as pl

from rvrp.tasks.publishing.trips_and_loads import Row, TripsAndLoads, windows_in_words


def trip_and_load_columns(trips_and_loads: TripsAndLoads) -> list[pl.Series]:
    """The columns on trips and loads that are in use. A reload is in its first stop's row."""
    stops: list[Row] = []
    reloads: list[Row] = []
    for key, route in trips_and_loads.stops.items():
        by_trip = {reload["trip"]: reload for reload in trips_and_loads.reloads.get(key, [])}
        stops += route
        reloads += [by_trip.pop(stop["trip"], {}) for stop in route]
    loads = [*_amounts(stops, "demand", with_main=False), *_amounts(stops, "pickup")]
    loads += [*_amounts(stops, "estimated_demand"), *_amounts(stops, "estimated_pickup")]
    columns = [
        pl.Series("further_windows", [windows_in_words(s) or None for s in stops], pl.String),
        pl.Series("pair", [stop["pair"] for stop in stops], pl.String),
        *loads,
    ]
    if loads or trips_and_loads.reloads or any(stop["loads_after"] for stop in stops):
        columns.append(pl.Series("load_kind", [stop["load_kind"] for stop in stops], pl.String))
        columns += _amounts(stops, "load_after", named="loads_after")
    if trips_and_loads.reloads:
        columns.append(pl.Series("trip", [stop["trip"] for stop in stops], pl.Int32))
        columns += [
            pl.Series(f"reload_{time}", [r.get(time) for r in reloads], pl.Datetime("us"))
            for time in ("arrival", "departure")
        ]
        columns += _amounts(reloads, "load_after", named="loads_after", title="reload_load")
    return [column for column in columns if column.count()]


def request_columns(requests: pl.DataFrame) -> list[pl.Series]:
    """The requests' columns that are in use, in the form that exported stops have."""
    nested = requests.select("demands", "pickups", "further_windows")
    rows = [
        row | {name: {e["key"]: e["value"] for e in row[name] or ()} for name in nested.columns[:2]}
        for row in nested.iter_rows(named=True)
    ]
    columns = [
        *requests.drop(nested.columns),
        *_amounts(rows, "demand", with_main=False),
        *_amounts(rows, "pickup", with_main=False),
        pl.Series("further_windows", [windows_in_words(row) or None for row in rows], pl.String),
    ]
    return [column for column in columns if column.count()]


def repeats(theirs: pl.Series, ours: Mapping[str, pl.Series]) -> bool:
    """Whether a column of the user's file says only what ours of that name does."""
    if (same := ours.get(theirs.name.lower())) is None:
        return False
    is_same = (
        theirs.cast(same.dtype, strict=False) == same
        if same.dtype.is_numeric()
        else theirs == same.cast(pl.String)
    )
    return bool(((theirs.fill_null("") == "") | is_same.fill_null(False)).all())


def _amounts(
    rows: list[Row], main: str, *, named: str = "", title: str = "", with_main: bool = True
) -> list[pl.Series]:
    """A column for each kind of which some row has any."""
    maps, title = [row.get(named or f"{main}s") or {} for row in rows], title or main
    amounts = {title: [row.get(main) for row in rows]} if with_main else {}
    for kind in sorted(set().union(*maps)):
        amounts[f"{title}_{kind}"] = [by_kind.get(kind) for by_kind in maps]
    return [pl.Series(name, cells, pl.Float64) for name, cells in amounts.items() if any(cells)]
