"""The columns of rules that most files lack: further loads and windows, pairs, trips, ends, costs.

A file may use such a header for something else. So they are known by their names alone, stay among
the other columns too, and are given up where the cells speak against them.
"""

import re
from collections.abc import Iterable, Iterator, Mapping

import pandera.polars as pa
import polars as pl

from rvrp.tasks.ingestion import quantities, schemas
from rvrp.tasks.ingestion.reading.columns import Column, Kind, plain
from rvrp.tasks.ingestion.reading.words import meanings_of, words_of
from rvrp.tasks.ingestion.schemas import COURIERS, MATRIX, REQUESTS, Layout

_FIXED = {
    REQUESTS.kind: (
        Column("pickup", Kind.NUMBER),
        Column("pair", Kind.TEXT, aliases="pair_id"),
        Column("ready_at", Kind.TIME),
        Column("served_demand", Kind.NUMBER, aliases="actual_demand"),
        Column("served_pickup", Kind.NUMBER, aliases="actual_pickup"),
    ),
    COURIERS.kind: (
        Column("max_trips", Kind.NUMBER),
        Column("reload_minutes", Kind.DURATION, aliases="reload_time reload_min"),
        Column("end_lat", Kind.DEGREES, aliases="end_latitude"),
        Column("end_lon", Kind.DEGREES, aliases="end_longitude end_lng end_long"),
        Column("end_id", Kind.TEXT),
        Column("returns", Kind.FLAG, aliases="return_to_depot returns_to_depot"),
        Column("max_duty_minutes", Kind.DURATION, aliases="max_duty_hours"),
        Column("max_stops", Kind.NUMBER),
        Column("max_km", Kind.NUMBER, aliases="range_km max_distance_km max_kilometres"),
        Column("max_work_minutes", Kind.DURATION, aliases="max_work_hours"),
        Column("fixed_cost", Kind.NUMBER),
        Column("cost_per_km", Kind.NUMBER),
        Column("cost_per_hour", Kind.NUMBER),
        Column("speed_factor", Kind.NUMBER),
        Column("vehicle", Kind.TEXT),
        Column("replaces", Kind.TEXT),
    ),
    MATRIX.kind: (
        Column("km", Kind.NUMBER, aliases="kms kilometres kilometers distance_km dist_km road_km"),
    ),
}
_TYPES = {Kind.TEXT: pl.String, Kind.FLAG: pl.Boolean}
_WINDOW = re.compile(r"(earliest|latest|window)_([2-9]|[1-9]\d)")
_END = ("end_lat", "end_lon")


def stored(layout: Layout) -> dict[str, pl.DataType]:
    """What a row of that kind of file has besides the layout's own columns."""
    fixed = {c.name: _TYPES.get(c.kind, pl.Float64)() for c in _FIXED.get(layout.kind, ())}
    windows = {"further_windows": schemas.WINDOWS} if layout.kind == REQUESTS.kind else {}
    return fixed | quantities.stored(layout) | windows


def column_named(name: str, layout: Layout) -> Column | None:
    if (found := _WINDOW.fullmatch(name)) and layout.kind == REQUESTS.kind:
        return Column(name, Kind.SPAN if found[1] == "window" else Kind.TIME)
    if quantities.is_named_load(name, layout):
        return Column(name, Kind.NUMBER)
    return next((column for column in _FIXED.get(layout.kind, ()) if column.name == name), None)


def is_further(name: str) -> bool:
    return any(column_named(name, layout) for layout in (REQUESTS, COURIERS, MATRIX))


def windows_among(names: Iterable[str]) -> list[str]:
    return [name for name in names if _WINDOW.fullmatch(name)]


def goes_with(name: str) -> tuple[str, ...]:
    """The columns that mean nothing without this one."""
    if (found := _WINDOW.fullmatch(name)) and found[1] != "window":
        return f"earliest_{found[2]}", f"latest_{found[2]}"
    return _END if name in _END else (name,)


def candidates(
    headers: Iterable[str], layout: Layout, mapping: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Our name and the header, the user's mapping first. A name may come more than once."""
    chosen = {plain(header): name for name, header in mapping.items() if header}
    headers = list(headers)
    for header in headers:
        if (name := chosen.get(plain(header))) and column_named(name, layout):
            yield quantities.usual_spelling(name, layout), header
    others = [(_name_of(h, layout), h) for h in headers if plain(h) not in chosen]
    others.sort(key=lambda pair: plain(pair[0] or "") != plain(pair[1]))
    for name, header in others:
        family = quantities.family_and_kind(name or "")[0]  # capacity = "" holds for capacity_kg
        if (
            name
            and mapping.get(name) != ""
            and (family not in quantities.LISTS or mapping.get(family) != "")
        ):
            yield name, header


def _name_of(header: str, layout: Layout) -> str | None:
    for column in _FIXED.get(layout.kind, ()):
        if plain(header) in map(plain, (column.name, *column.aliases.split())):
            return column.name
    if layout.kind == REQUESTS.kind and "another" in (meanings := meanings_of(header)):
        numbers = [word for word in words_of(header) if word.isdecimal()]
        for name in ("earliest", "latest", "window"):
            if layout.wordings[name].rank(meanings - {"another"}) == 0:
                return f"{name}_{numbers[-1] if numbers and int(numbers[-1]) > 1 else 2}"
    if layout.kind == REQUESTS.kind and _WINDOW.fullmatch(header.lower().replace(" ", "_")):
        return header.lower().replace(" ", "_")
    return quantities.name_of(header, layout)


def widened(layout: Layout, names: Iterable[str]) -> Layout:
    """With those of the columns that are further ones, and their rules."""
    names = [other for name in names for other in goes_with(name)]
    columns = [c for name in dict.fromkeys(names) if (c := column_named(name, layout))]
    rules = {c.name: rule for c in columns if (rule := _rules_of(c)) is not None}
    return layout.with_columns(columns, rules) if columns else layout


def _rules_of(column: Column) -> pa.Column | None:
    name, value = column.name, pl.col(column.name)
    if name == "end_lat":
        return schemas.latitude(name)
    if name == "end_lon":
        return schemas.checked(
            schemas.rule(value.is_between(-180, 180), "should be between -180 and 180"),
            schemas.rule((value != 0) | (pl.col("end_lat") != 0), "(0, 0) is no end"),
        )
    if column.kind is Kind.TIME:
        return schemas.checked(schemas.clock(name))
    if name in ("max_trips", "max_stops"):
        holds, error = (value >= 1) & (value == value.floor()), "should be a whole number from 1"
    elif name in ("max_duty_minutes", "max_km", "max_work_minutes"):
        holds, error = value > 0, "should be above zero, or empty for no limit"
    elif name == "speed_factor":
        holds, error = value.is_between(0.01, 10), "should be from 0.01 to 10; 0.5 is half as fast"
    else:
        return schemas.amount(name) if column.kind in (Kind.NUMBER, Kind.DURATION) else None
    return schemas.checked(schemas.rule(value.is_finite() & holds, error))
