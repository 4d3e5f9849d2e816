"""Warnings of unread columns that may carry a rule, going by their names and their cells."""

import re
from collections.abc import Iterator

import polars as pl

from rvrp.tasks.ingestion.headers import Headers, sample_of, to_be_read
from rvrp.tasks.ingestion.reading import moments
from rvrp.tasks.ingestion.reading.columns import Column, Kind, mapping_line, plain, quoted
from rvrp.tasks.ingestion.reading.pairs import split_window
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.words import UNKNOWN, load_unit_of, meanings_of, words_of
from rvrp.tasks.ingestion.schemas import REQUESTS, RESULTS, Layout
from rvrp.tasks.workspace import IngestSettings

_MOST = 0.8  # of a column's cells
_NO_RULES = ("request_id", "customer_id", "courier_id", *RESULTS)
# A meaning that makes any header look like a rule, and the columns that could read it.
_RULES = {
    "window": "window shift",
    "break": "break_minutes",
    "duration": "service_minutes",
    "capacity": "capacity",
    "weight": "demand capacity",
    "volume": "demand capacity",
    "priority": "priority",
    "assigned": "pinned_to",
    "skill": "skills",
    "weekday": "weekdays",
    "pickup": "",
    "max": "",
}
# Over numbers, these suggest a column that the file seems to lack.
_AMOUNTS = {"demand": {"load", "pack", "mass"}, "service_minutes": {"service", "time", "min"}}
_PICKUP = r"(?i)^(p|pick.?up|collect\w*|abhol\w*|ophal\w*|enl.vement|recogida)$"


def unread_warnings(
    table: Table, layout: Layout, headers: Headers, settings: IngestSettings
) -> Iterator[str]:
    silenced = {name for name, header in settings.columns.items() if not header}
    suggested: dict[str, str] = {}
    for header in to_be_read(table, settings):
        if header in headers.of.values() or not len(cells := sample_of(table, header)):
            continue
        shape = _shape(cells)
        name = headers.passed_over.get(header)
        if name is None:
            name = _by_name(header, cells, layout, headers, shape)
        if name is None and shape:
            name = _by_shape(shape, header, layout, {*headers.of, *suggested})
        if name is None or name in silenced or plain(header) in map(plain, silenced):
            continue
        if name in ("demand", "capacity") and name in headers.of:
            name = _as_further_kind(name, header)
        if name in layout.span and name not in headers.of:  # both ends go into one line
            suggested = {end: h for end, h in suggested.items() if end in layout.span}
        else:
            suggested = {}
        suggested[name] = header
        why = f" ({headers.why_unread[header]})" if header in headers.why_unread else ""
        how = f"To read it as {name}, set {mapping_line(settings.columns | suggested)}. "
        quiet = ", ".join(map(quoted, [*settings.unread, header]))
        yield (
            f"column '{header}': it looks like a rule, but is not read{why}. It is kept, and "
            f"routes do not obey it. {how * bool(name)}To silence this, set "
            f"ingest.unread = [{quiet}]."
        )


def _as_further_kind(name: str, header: str) -> str:
    """Such as demand_m3 or demand_2, where the header tells its kind from the main one."""
    told = (word for word in words_of(header) if word.isdecimal() or word in ("volume", "weight"))
    kind = load_unit_of(header) or next(told, None)
    return f"{name}_{kind}" if kind else name


def _by_name(
    header: str, cells: pl.Series, layout: Layout, headers: Headers, shape: Kind | None
) -> str | None:
    """Our column for it; empty for a rule that we have none for, and None for no rule."""
    meanings = meanings_of(header)
    for column in layout.headed:
        rank = column.wording.rank(meanings - {"another"})
        if rank is not None and _is_worth_a_word(column, rank, header, headers, shape):
            return column.name
    ours = [column.name for column in layout.headed]
    if rules := [names.split() for meaning, names in _RULES.items() if meaning in meanings]:
        fits_shape = shape and _by_shape(shape, header, layout, set(headers.of))
        return fits_shape or next((name for name in rules[0] if name in ours), "")
    if layout.kind != REQUESTS.kind:
        return "" if "end" in meanings and meanings & {"lat", "lon", "geo", "location"} else None
    for name, words in _AMOUNTS.items():
        if meanings & words and name not in headers.of and _is_mostly(cells, r"^[\d.,]{1,7}$"):
            return name
    if meanings >= {"vehicle", "type"}:
        return "skills"
    has_pickups = (
        "type" in meanings and UNKNOWN not in meanings and cells.str.contains(_PICKUP).any()
    )
    return "" if has_pickups or meanings == {"depot"} else None


def _is_worth_a_word(
    column: Column, rank: int, header: str, headers: Headers, shape: Kind | None
) -> bool:
    is_plain = not rank or header in headers.why_unread
    if column.kind in (Kind.PLACE, Kind.DEGREES):
        return False
    if column.name in _NO_RULES:
        return is_plain and column.name not in headers.of
    if column.kind in (Kind.TIME, Kind.SPAN):
        return (is_plain and shape is None) or shape is column.kind
    return is_plain


def _by_shape(shape: Kind, header: str, layout: Layout, taken: set[str]) -> str:
    names = [column.name for column in layout.headed if column.kind is shape]
    meanings = meanings_of(header)
    if shape is Kind.TIME and meanings & {"end", "latest", "close", "max"}:
        return names[1]
    return next((name for name in names if name not in taken), names[0])


def _shape(cells: pl.Series) -> Kind | None:
    """Whether most cells are clock times, windows or durations. Bare numbers may be anything."""
    kinds = [_shape_of(cell.lower()) for cell in cells]
    shapes = (Kind.TIME, Kind.SPAN, Kind.DURATION)
    return next((kind for kind in shapes if kinds.count(kind) >= _MOST * len(kinds)), None)


def _shape_of(cell: str) -> Kind | None:
    if len(cell) > 40 or re.fullmatch(r"[\d.,]+|\d+ ?[abmps]|\d-\d", cell):  # 12a, 3 m, floor 1-2
        return None
    if ends := split_window(cell):
        times = [moments.read_time(end) for end in ends if end]
        return Kind.SPAN if all(time is not None and time <= 1440 for time in times) else None
    day, clock = moments.split_stamp(cell, None)
    if clock and not moments.is_excel_day(day):
        return None
    minutes, length = moments.read_time(clock or cell), moments.read_duration(cell)
    if length is not None and (minutes is None or minutes < 120):
        return Kind.DURATION
    return Kind.TIME if minutes is not None and minutes <= 1440 else None


def _is_mostly(cells: pl.Series, pattern: str) -> bool:
    return cells.str.contains(pattern).sum() >= _MOST * len(cells)
