"""Two values in one cell: the ends of a window, or a latitude and a longitude."""

import re

import polars as pl

from rvrp.tasks.ingestion.reading.moments import read_time
from rvrp.tasks.ingestion.reading.vocabulary import MEANINGS
from rvrp.tasks.ingestion.reading.words import folded, words_of

Ends = tuple[str | None, str | None]

_BEFORE = re.compile(
    r"(?:before|by|until|till|no later than|avant|jusqu.? ?a|vor|bis|spatestens|voor|tot|uiterlijk"
    r"|antes de|hasta|<=?)\s*(?:las? )?(\S.*)"
)
_AFTER = re.compile(
    r"(?:after|from|not before|apres|a partir de|des|nach|ab|vanaf|na|despues de|desde|>=?)"
    r"\s*(?:las? )?(\d.*|noon)"
)
_LEAD = re.compile(r"^(?:from|between|entre|de|desde|von|zwischen|van|tussen) (?:las? )?")
_DASH = re.compile(r"\s*[-\u2013\u2014~]\s*")
_TO = re.compile(r"\s*\bto\b\s*|\s(?:and|until|till|a|et|bis|und|tot|en|y|hasta)\s(?:las? )?")
_ANY_TIME = re.compile(
    r"any ?(time)?|all ?day|toute la journee|ganztags|ganztagig|(de )?hele dag|todo el dia"
)
_HALF_OF_DAY = re.compile(r"[\d ]([ap])\.? ?m?\.?$")
_ON_TWELVE_HOURS = re.compile(r"([1-9]|1[0-2])([:.]\d\d){0,2}")
_POINTED, _COMMA = r"[-+\x{2212}]?\d+\.\d+", r"[-+\x{2212}]?\d+(?:[.,]\d+)?"
_PLACES = (rf"({_POINTED})°?\s*,\s*({_POINTED})", rf"({_COMMA})°?\s*(?:[;|/\s]|,\s)\s*({_COMMA})")


def split_window(cell: str) -> Ends | None:
    """The start and the end as text, either of which may be open. None for any other cell."""
    text = " ".join(folded(cell).split())
    if _ANY_TIME.fullmatch(text):
        return None, None
    if found := _BEFORE.fullmatch(text):
        return None, found[1]
    for separator in (_DASH, _TO):
        if len(ends := separator.split(_LEAD.sub("", text))) == 2:
            return _with_halves_of_day(*ends)
    return (found[1], None) if (found := _AFTER.fullmatch(text)) else None


def _with_halves_of_day(start: str, end: str) -> Ends:
    """In 1-3pm one pm stands for both, and in 11-1pm it does not: the shorter window is meant."""

    def length(ends: tuple[str, str]) -> float:
        first, last = map(read_time, ends)
        return 1440 if first is None or last is None else (last - first) % 1440 or 1440

    if re.fullmatch(r"0\d{3} \d{4}", f"{start} {end}"):
        return f"{start[:2]}:{start[2:]}", f"{end[:2]}:{end[2:]}"
    if _HALF_OF_DAY.search(end) and _ON_TWELVE_HOURS.fullmatch(start):
        return min(((start + half, end) for half in ("am", "pm")), key=length)
    if _HALF_OF_DAY.search(start) and _ON_TWELVE_HOURS.fullmatch(end):
        return min(((start, end + half) for half in ("am", "pm")), key=length)
    return start or None, end or None


def split_windows(cells: pl.Series, *, counts_minutes: bool) -> pl.DataFrame:
    """`start` and `end`, and `is_split` for the cells that are windows. Unless bare numbers count
    minutes, 1000-1200 is from ten to twelve."""
    distinct = cells.drop_nulls().unique()
    distinct = distinct.filter(~distinct.str.contains(r"^\d{4}-\d\d-\d\d|^[\d:.]+$"))
    found = [(cell, *pair) for cell in distinct if (pair := split_window(cell))]
    ends = pl.DataFrame(found, dict.fromkeys(("cell", "start", "end"), pl.String), orient="row")
    if not counts_minutes:
        ends = ends.with_columns(
            pl.when(pl.all_horizontal(pl.col("start", "end").str.contains(r"^\d{4}$")))
            .then(pl.col(name).str.replace(r"^\d\d", "$0:"))
            .otherwise(name)
            for name in ("start", "end")
        )
    return (
        cells.to_frame("cell")
        .join(ends.with_columns(is_split=True), on="cell", how="left", maintain_order="left")
        .select("start", "end", pl.col("is_split").fill_null(False))
    )


def split_places(cells: pl.Series) -> pl.DataFrame:
    """`lat` and `lon` as text. Latitude comes first, unless the header or POINT(...) says not."""
    order = [m for word in words_of(cells.name) if (m := MEANINGS.get(word)) in ("lat", "lon")]
    cell = pl.col("cell").str.replace(r"(?i)^(?:point\s*)?[(\[]\s*(.*?)\s*[)\]]$", "$1")
    first, second = (
        pl.coalesce(cell.str.extract(f"^{pattern}°?$", group) for pattern in _PLACES)
        for group in (1, 2)
    )
    is_reversed = pl.col("cell").str.contains("(?i)^point") | (order[:1] == ["lon"])
    return cells.to_frame("cell").select(
        lat=pl.when(is_reversed).then(second).otherwise(first),
        lon=pl.when(is_reversed).then(first).otherwise(second),
    )
